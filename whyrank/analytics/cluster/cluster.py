"""Splits the nodes into clusters: spectrally, by a balanced minimum cut, or at a threshold."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from whyrank import progress
from whyrank.analytics.shared import topology
from whyrank.analytics.shared.groups import Groups, described
from whyrank.errors import Notice, UsageError, WhyrankError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.properties.numbers import node_matrix
from whyrank.graph.settings import Settings
from whyrank.processes import in_second_process

METHODS = ("spectral", "mincut", "components")
_DENSE_UP_TO = 200
LONG_METIS_ARCS = 1_000_000
_METIS_STEPS = 1000


def cluster(
    graph: Graph,
    method: str = "spectral",
    *,
    k: int = 10,
    threshold: float = 0.0,
    weighted: bool = False,
    weight: str | None = None,
    properties: str | Iterable[str] = (),
    neighbours: int = 10,
    epsilon: float | None = None,
    seed: int = 0,
) -> Groups:
    """Cluster the nodes of a `graph`, with edges taken as undirected.

    By `method`: `spectral` and `mincut` make `k` clusters, from a random start by `seed`; `mincut`
    makes them equal in size. `components` keeps the edges that weigh at least `threshold`. Edges
    weigh their probability if `weighted` or with a threshold, or the property `weight`. With
    `properties`, the edges are instead those of the `neighbours`-nearest-neighbour graph, or the
    `epsilon` graph, of those numbers.

    >>> [group.ids for group in whyrank.cluster(papers, k=2).groups]
    [['A5', 'P4', 'P6', 'P7'], ['E3', 'P1', 'V2']]
    """
    if method not in METHODS:
        raise UsageError(f"There is no method {method!r}. There are: {listed(METHODS)}.")
    names, notices = [properties] if isinstance(properties, str) else list(properties), []
    if names:
        points = node_matrix(graph, names)
        complete = np.asarray(np.isfinite(points).all(axis=1))
        if complete.sum() < 2:
            raise UsageError(f"Fewer than two nodes have {listed(names)}.")
        if not complete.all():
            notices.append(
                Notice(
                    "missing_values",
                    f"{(~complete).sum():,} nodes lack one of these numbers and are left out.",
                )
            )
            graph = graph.induced(complete).after(graph)
        matrix = _similarity_graph(points[complete], neighbours, epsilon)
    else:
        weights = topology.weights_of(graph, weighted or threshold > 0, weight=weight)
        matrix = topology.simple_matrix(graph, weights.strengths, undirected=True)
        notices += weights.notices
    if method != "components" and not 1 <= k <= graph.node_count:
        raise UsageError(f"Give a number of clusters from 1 to {graph.node_count:,}.")

    with progress.task("Clustering"):
        if method == "components":
            strong = matrix >= threshold if threshold > 0 else matrix
            _, labels = csgraph.connected_components(strong)
        else:
            labels = (_spectral if method == "spectral" else _mincut)(matrix, k, seed)
    order = np.argsort(labels, kind="stable")
    groups = described(graph, matrix, np.split(order, np.flatnonzero(np.diff(labels[order])) + 1))
    total = matrix.sum() / 2 or 1
    measures = {
        "cut": sum(group.outside for group in groups) / 2,
        "modularity": sum(
            g.inside / total - ((g.inside + g.outside / 2) / total) ** 2 for g in groups
        ),
    }
    settings: Settings = {
        "method": method, "k": k, "threshold": threshold, "weighted": weighted, "weight": weight,
        "properties": names, "neighbours": neighbours, "epsilon": epsilon, "seed": seed,
    }  # fmt: skip
    return Groups(
        graph, groups, {n: float(v) for n, v in measures.items()}, True, settings, tuple(notices)
    )


def _similarity_graph(points: Floats, neighbours: int, epsilon: float | None) -> Any:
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
    return sparse.csr_array(matrix.maximum(matrix.T))


def _spectral(matrix: Any, k: int, seed: int) -> Ints:
    """k-means on the normalised Laplacian's lowest eigenvectors (Ng, Jordan and Weiss).

    Real graphs have small components and dangling trees, which would claim those eigenvectors.
    Then the mean degree is added to each degree (Qin and Rohe), which lets the large parts win.
    """
    from sklearn.cluster import KMeans

    count, degrees = matrix.shape[0], matrix.sum(axis=1)
    if not matrix.nnz:
        return np.arange(count) % k
    is_uneven = degrees.std() > 0.5 * degrees.mean() or degrees.min() == 0
    scale = sparse.diags_array((degrees + degrees.mean() * is_uneven) ** -0.5)
    normalised = scale @ matrix @ scale
    if count <= max(_DENSE_UP_TO, 2 * k):
        vectors = np.linalg.eigh(normalised.toarray())[1][:, -k:]
    else:
        vectors = _top_eigenvectors(normalised, k, np.random.default_rng(seed))
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    rows = np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 1e-9)
    return np.asarray(KMeans(k, n_init=5, random_state=seed).fit_predict(rows))


def _top_eigenvectors(matrix: Any, k: int, random: np.random.Generator) -> Any:
    """Component by component, since Lanczos misses the copies of an eigenvalue that they share."""
    labels = csgraph.connected_components(matrix)[1]
    found = []
    for label in np.argsort(-np.bincount(labels), kind="stable")[:k]:
        nodes = np.flatnonzero(labels == label)
        part = matrix[nodes][:, nodes]
        if len(nodes) <= max(_DENSE_UP_TO, 2 * k):
            values, vectors = np.linalg.eigh(part.toarray())
        else:
            values, vectors = linalg.eigsh(
                part, k, which="LA", tol=1e-7, v0=random.random(len(nodes))
            )
        found += [
            (value, nodes, vector)
            for value, vector in zip(values[-k:], vectors.T[-k:], strict=True)
        ]
    top = np.zeros((matrix.shape[0], k))
    for column, (_, nodes, vector) in enumerate(sorted(found, key=lambda item: -item[0])[:k]):
        top[nodes, column] = vector
    return top


def _mincut(matrix: Any, k: int, seed: int) -> Ints:
    """METIS cannot be interrupted, so a long run gets a process that can be ended."""
    if not find_spec("pymetis"):
        raise WhyrankError(
            "The method 'mincut' needs pymetis, which has no wheel for Windows or ARM Linux. "
            "With a C++ compiler, install it with: pip install pymetis. Or use 'spectral'."
        )
    is_long = matrix.nnz > LONG_METIS_ARCS
    [labels] = in_second_process(_metis, matrix, k, seed) if is_long else _metis(matrix, k, seed)
    return labels


def _metis(matrix: Any, k: int, seed: int) -> Iterator[Ints]:
    import pymetis

    # METIS takes whole numbers as weights.
    weights = np.ceil(matrix.data * _METIS_STEPS / matrix.data.max(initial=1e-300)).astype(np.int64)
    adjacency = pymetis.CSRAdjacency(
        matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    )
    options = pymetis.Options(seed=seed)
    yield np.asarray(pymetis.part_graph(k, adjacency, eweights=weights, options=options)[1])
