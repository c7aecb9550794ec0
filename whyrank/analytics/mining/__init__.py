"""Link mining: centralities, link prediction, dense subgraphs, clusters and patterns."""
