"""What every layer needs and that knows nothing of graphs: errors, argument checks, optional imports, atomic files."""
