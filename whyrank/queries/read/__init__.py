"""From Neo4j to arrays or records, and the cache that saves doing so again."""
