"""A benchmark day from SEMO's offer reports, as its "Data Publication Guide" describes them."""
