"""What Neo4j Browser, NeoDash and Grafana need in order to show a graph."""
