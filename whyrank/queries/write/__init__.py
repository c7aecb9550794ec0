"""Graphs, scores and result edges into Neo4j."""
