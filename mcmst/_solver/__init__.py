"""`solve`: from options and a graph to blocks, through the engines, and back to a front."""
