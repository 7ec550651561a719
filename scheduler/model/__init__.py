"""The market schedule stated in Pyomo, one module per family of constraints."""
