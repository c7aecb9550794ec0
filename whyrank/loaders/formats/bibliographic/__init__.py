"""Papers, authors and venues."""
