"""Partners that a node does not have yet, and nodes that are like it."""
