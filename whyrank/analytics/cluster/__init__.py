"""Splits the nodes into clusters."""
