"""Studies that start from a day: penalty sweeps, stress tests and what-ifs."""
