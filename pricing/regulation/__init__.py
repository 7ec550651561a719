"""A regulator's decisions: the impact of a proposal, and recalculation after a data query."""
