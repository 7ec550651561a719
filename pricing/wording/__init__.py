"""How figures, names and times are written, in findings and on pages alike."""
