"""The ways to choose a commitment: `mip`, `lr`, `lr-classic` and `published`."""
