"""Diverse representatives in probabilistic graphs (Langohr)."""
