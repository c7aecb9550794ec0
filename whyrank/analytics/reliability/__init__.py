"""How probable it is that nodes are connected."""
