"""Fronts with bottleneck objectives: a sweep over thresholds, within each of which only sums are left to search."""
