"""The day-ahead and intraday auctions: where their curves cross, and who sold."""
