"""SEMO's imbalance reports, and tables of accepted bids and offers, read as stacks."""
