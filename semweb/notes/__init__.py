"""The market note, for any month, quarter, year or range."""
