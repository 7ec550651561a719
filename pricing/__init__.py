"""Schedules in, prices and findings out."""
