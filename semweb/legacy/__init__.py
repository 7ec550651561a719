"""Thin adapters that keep the routes, keys and ids of earlier releases working."""
