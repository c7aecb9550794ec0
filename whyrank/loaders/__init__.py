"""One file per format, each yielding the same node and edge records. Knows no Neo4j."""
