"""Accounts for a score by part, route, path and source."""
