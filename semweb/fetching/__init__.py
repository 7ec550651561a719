"""Fetching SEMO's reports into the database, keeping up, and telling users what is new."""
