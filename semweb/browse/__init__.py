"""The pages of days and the search, which show several apps together."""
