"""Multi-interval optimisation (MIO): five-minute dispatch with look-ahead, and its prices."""
