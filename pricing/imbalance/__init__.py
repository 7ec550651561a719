"""The I-SEM imbalance price: from accepted bids and offers to the settlement price."""
