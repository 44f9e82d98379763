"""The order of stages, and of indices that build on each other."""
