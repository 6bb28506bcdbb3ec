"""Tests of the formats of graph files."""
