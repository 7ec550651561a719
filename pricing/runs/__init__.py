"""A run of the market: uplift, SMP, payments and events."""
