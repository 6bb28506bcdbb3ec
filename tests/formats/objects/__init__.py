"""Tests of other libraries' objects."""
