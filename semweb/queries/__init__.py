"""Data queries, and whether they re-price a day."""
