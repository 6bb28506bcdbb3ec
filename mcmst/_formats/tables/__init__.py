"""What text tables, sheets, data frames and edge attributes share: from cells to the ends and weights of edges."""
