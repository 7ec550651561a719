"""Are the penalties well chosen? Sweeps, breach order, stress tests and the annual review."""
