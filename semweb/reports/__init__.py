"""The annual parameter report (N.25)."""
