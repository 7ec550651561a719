"""Named, immutable sets of market parameters."""
