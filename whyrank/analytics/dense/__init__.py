"""Cliques, communities and the densest subgraph."""
