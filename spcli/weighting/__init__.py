"""Weighting schemes, joint capping, relaxation and minimum variance, each answer verified."""
