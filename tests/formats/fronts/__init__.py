"""Tests of the formats of fronts."""
