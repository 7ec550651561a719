"""Auction files: SEMOpx's results and curves, and plain tables of steps."""
