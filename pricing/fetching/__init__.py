"""Bringing SEMO's public reports from its report service."""
