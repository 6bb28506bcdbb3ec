"""Subtree growth: its Python side, and the parts that are compiled into `mcmst/_core.pyx`."""
