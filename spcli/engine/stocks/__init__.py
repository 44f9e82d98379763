"""Indices that hold stocks: their reviews, their history and its files."""
