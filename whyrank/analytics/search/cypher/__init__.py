"""A question as the Cypher that finds its answers."""
