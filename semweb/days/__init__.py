"""Stored trading days, their versions and their scenarios."""
