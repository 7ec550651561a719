"""Users, their roles and API tokens, and the log of what they did."""
