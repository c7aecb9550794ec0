"""One file per format, each writing the same batches of nodes and edges that loaders read."""
