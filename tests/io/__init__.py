"""Tests of making graphs and fronts of what was read."""
