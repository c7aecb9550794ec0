"""k-nearest-neighbour and ε graphs of nodes, by their numeric properties."""

from typing import Any

import numpy as np

from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats


def similarity_graph(points: Floats, neighbours: int, epsilon: float | None) -> Any:
    """Distances are Euclidean, on standardised columns. An edge weighs exp(−d²/2σ²).

    σ is the mean length of the edges. Two nodes are joined if either is among the other's nearest.
    """
    from sklearn.neighbors import NearestNeighbors

    if neighbours < 1 or (epsilon is not None and not epsilon > 0):
        raise UsageError("The number of neighbours and epsilon must be positive.")
    spread = points.std(axis=0)
    index = NearestNeighbors().fit((points - points.mean(axis=0)) / np.where(spread > 0, spread, 1))
    if epsilon is None:
        matrix = index.kneighbors_graph(
            n_neighbors=min(neighbours, len(points) - 1), mode="distance"
        )
    else:
        matrix = index.radius_neighbors_graph(radius=epsilon, mode="distance")
    scale = matrix.data.mean() if matrix.data.any() else 1.0
    matrix.data = np.maximum(np.exp(-0.5 * (matrix.data / scale) ** 2), 1e-12)
    return matrix.maximum(matrix.T)
