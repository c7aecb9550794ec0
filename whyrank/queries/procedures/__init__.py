"""The named Cypher procedures."""
