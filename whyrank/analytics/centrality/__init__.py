"""Which nodes are central, by degree, by shortest paths or by eigenvectors."""
