"""Measures rankings against labelled queries."""
