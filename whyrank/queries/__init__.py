"""All that talks to Neo4j: procedures, writing, extraction, write-back and the catalog."""
