"""What is kept as evidence: where stored data came from, and records as they were signed."""
