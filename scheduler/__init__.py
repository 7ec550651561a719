"""A day in, a schedule out."""
