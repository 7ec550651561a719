"""Stored comparisons of multi-interval pricing options."""
