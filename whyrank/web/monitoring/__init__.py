"""Readiness, metrics and the log."""
