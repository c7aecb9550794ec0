"""Fits the ranking to labelled queries."""
