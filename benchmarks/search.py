"""Search, explanation and diverse picks in memory, each against a peer in the same run."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import whyrank
from benchmarks import common, peers, synthetic
from benchmarks.common import Row, compared, timed
from whyrank.analytics.authority.flow import flow_of
from whyrank.analytics.diverse.network import network_of
from whyrank.graph.arrays import Floats

PAIRS = 7


def base_of(graph: whyrank.Graph, query: str) -> Floats:
    return whyrank.search(graph, query, damping=0).base.vector(graph.node_count)


def check_top(hits: whyrank.SearchResult, scores: Floats, slack: float = 2e-6) -> None:
    """The peer gives our nodes our scores, and has no better ones."""
    assert np.abs(scores[hits.positions] - hits.scores).max() <= slack
    assert np.abs(np.sort(scores)[::-1][: len(hits)] - hits.scores).max() <= slack


def against(graph: whyrank.Graph, name: str, peer: Callable[[int], Floats]) -> Row:
    """`peer` takes the number of a query. Ours and the peer take turns, so they share any noise."""
    queries, times = common.queries(graph), []
    whyrank.search(graph, queries[-1])
    for number, query in enumerate(queries):
        theirs, scores = timed(partial(peer, number))
        ours, hits = timed(partial(whyrank.search, graph, query))
        check_top(hits, scores)
        times.append((ours, theirs))
    return compared(name, times, partial(whyrank.search, graph, queries[-1]))


def scipy_rows(graph: whyrank.Graph, label: str) -> Iterator[Row]:
    queries, matrix = common.queries(graph), common.scipy_matrix(graph)
    bases = [base_of(graph, query) for query in queries]
    whyrank.explain(hits := whyrank.search(graph, queries[-1]), hits.ids[0])
    times: dict[str, list[tuple[float, float]]] = {}
    for number, query in enumerate(queries):
        theirs, scores = timed(partial(common.scipy_solve, matrix, bases[number]))
        ours, hits = timed(partial(whyrank.search, graph, query))
        check_top(hits, scores)
        whole, found = timed(partial(_all_scores, graph, query))
        assert np.abs(found - scores).sum() <= 2e-6
        rank = number % len(hits)
        explaining, why = timed(partial(whyrank.explain, hits, hits.ids[rank]))
        assert abs(why.score - scores[hits.positions[rank]]) <= 2e-6
        rates = whyrank.Rates(graph.schema, graph.rates.as_array() * (1 - (number + 1) * 1e-4))
        first, _ = timed(partial(whyrank.search, graph, query, rates=rates))
        _ = flow_of(graph, 0.85).gauge  # The changed rates have displaced it.
        for row, pair in {
            "Top 10, against SciPy": (ours, theirs),
            "All scores, against SciPy": (whole, theirs),
            "Explain, against our search": (explaining, ours),
            "New rates, against our search": (first, ours),
        }.items():
            times.setdefault(row, []).append(pair)
    largest: tuple[Callable[[], object], ...] = (
        partial(whyrank.search, graph, queries[-1]),
        partial(_all_scores, graph, queries[-1]),
        partial(whyrank.explain, hits, hits.ids[0]),
        partial(whyrank.search, graph, queries[-1], damping=0.849),
    )
    for (row, pairs), work in zip(times.items(), largest, strict=True):
        yield compared(f"{label}: {row}", pairs, work)


def _all_scores(graph: whyrank.Graph, query: str) -> Floats:
    return whyrank.search(graph, query, tolerance=1e-6).all_scores


def in_memory() -> Iterator[Row]:
    yield from scipy_rows(synthetic.bibliography(), "DBLP size")
    yield from scipy_rows(common.dblp(), "DBLP core")
    yield from scipy_rows(common.genes(), "Human genes")


def biomine() -> Iterator[Row]:
    yield from scipy_rows(synthetic.biological(), "Biomine size")


def igraph() -> Iterator[Row]:
    graph = synthetic.bibliography()
    bases = [base_of(graph, query) for query in common.queries(graph)]
    yield against(graph, "DBLP size: Top 10, against igraph", peers.prpack(graph, bases))


def gds() -> Iterator[Row]:
    graph = synthetic.bibliography()
    with peers.gds(graph, [base_of(graph, query) for query in common.queries(graph)]) as peer:
        yield against(graph, "DBLP size: Top 10, against GDS", peer)


def diverse() -> Iterator[Row]:
    for label, graph in (("Biomine size", synthetic.biological()), ("Human genes", common.genes())):
        genes, times = np.flatnonzero(graph.of_types("Gene")), []
        components = network_of(graph).components[genes]
        genes = genes[components == np.bincount(components).argmax()]
        warm_up, *pairs = np.random.default_rng(0).choice(genes, (PAIRS + 1, 2), replace=False)
        matrix = _lengths(graph)
        whyrank.diverse(graph, graph.nodes.ids.take(warm_up))
        for pair in pairs:
            theirs, picks = timed(partial(algorithm_1, matrix, pair.tolist(), 10))
            work = partial(whyrank.diverse, graph, graph.nodes.ids.take(pair))
            ours, found = timed(work)
            assert found.positions.tolist() == picks
            times.append((ours, theirs))
        yield compared(f"{label}: Ten diverse nodes, against SciPy", times, work)


def _lengths(graph: whyrank.Graph) -> Any:
    network = network_of(graph)
    starts, neighbours, edges = network.incidence
    lengths = np.abs(np.log(network.probabilities[edges]))
    return sparse.csr_array((lengths, neighbours, starts.astype(np.int32)), (graph.node_count,) * 2)


def algorithm_1(matrix: Any, pair: list[int], k: int) -> list[int]:
    to_pair = csgraph.dijkstra(matrix, indices=pair)
    gains, picks = -to_pair.sum(axis=0), list[int]()
    gains[pair] = -np.inf
    while True:
        tied = np.flatnonzero(gains >= gains.max() - 1e-9)
        if not picks:
            spread = np.exp(-2 * to_pair[:, tied]).sum(axis=0)
            tied = tied[spread <= spread.min() + 1e-9]
        picks.append(int(tied[0]))
        if len(picks) == k:
            return picks
        with np.errstate(divide="ignore"):
            gains += np.log(-np.expm1(-csgraph.dijkstra(matrix, indices=picks[-1])))
