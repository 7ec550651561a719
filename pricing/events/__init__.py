"""What an event and an episode are, for runs, published prices and imbalance alike."""
