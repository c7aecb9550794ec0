"""Which nodes belong together: dense subgraphs and clusters."""
