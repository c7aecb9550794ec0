"""Runs an analysis again, from the settings of its result."""
