"""The source's own properties, which a Graph does not hold but can go back for."""
