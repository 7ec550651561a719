"""Changes to the rules: tested on history, reviewed and decided."""
