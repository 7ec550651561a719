"""Branch and price: a tree of master programmes, which branches on counts of units."""
