"""The day as arrays, and its rules compiled to a matrix."""
