"""Reads a question as a start, a route from it, and conditions on the way."""
