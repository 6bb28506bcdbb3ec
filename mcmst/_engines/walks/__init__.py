"""The kernel of the band search for any number of objectives: it walks the nearly shortest trees of directions."""
