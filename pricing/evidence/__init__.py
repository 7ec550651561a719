"""The evidence zip of an investigation, and the replay that checks it."""
