"""Makes sense of a graph that whyrank did not load."""
