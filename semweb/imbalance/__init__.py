"""Stored imbalance stacks, and the pages that explain their prices."""
