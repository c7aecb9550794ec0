"""Arrays in, typed results out. Knows no Neo4j, terminal or HTTP."""
