"""Tests of cells, columns and rows."""
