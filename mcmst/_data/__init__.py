"""Plain data and the arithmetic on it, all on arrays: problems, points, stores of trees, units and hulls."""
