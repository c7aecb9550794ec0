"""Genes, diseases, ontologies and their annotations."""
