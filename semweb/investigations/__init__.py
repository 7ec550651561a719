"""Why a price was what it was: investigations, explanations, penalty studies and what-ifs."""
