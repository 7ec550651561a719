"""Stored runs: asking for them, keeping them, showing and comparing them."""
