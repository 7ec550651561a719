"""Lagrangian relaxation: the classic method, and the search that improves on it."""
