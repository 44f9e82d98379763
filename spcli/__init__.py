"""Rebalance and calculate rules-based indices."""

__version__ = "0.1.0"
