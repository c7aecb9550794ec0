"""Which edges are missing."""
