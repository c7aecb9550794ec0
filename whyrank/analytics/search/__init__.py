"""Ranks nodes for a query by authority flow."""
