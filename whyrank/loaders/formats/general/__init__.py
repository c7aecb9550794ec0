"""Formats that hold any kind of graph."""
