"""Solves r = d·A·r + (1 − d)·s with proven bounds, for one base set or for many at once."""
