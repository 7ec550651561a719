"""How far a run's prices hang on the solver: its price range, convex hull and like for like."""
