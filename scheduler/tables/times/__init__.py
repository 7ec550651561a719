"""The one reader of times."""
