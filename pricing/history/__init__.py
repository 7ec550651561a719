"""Kept for a released migration, which imports `roles` from here."""
