"""Indices and variants that follow series, and hold no stocks."""
