"""Beyond a solver's one schedule: pooled commitments, near-optimal ones, and their convex hull."""
