"""Learns which routes predict a relationship, and scores nodes by them."""
