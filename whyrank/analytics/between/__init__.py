"""The small subgraph that connects nodes most reliably."""
