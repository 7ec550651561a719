"""The one register of units, with their names and owners."""
