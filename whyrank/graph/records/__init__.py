"""Nodes and edges with all their properties, and how many records are merged into one graph."""
