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
from whyrank.analytics.shared.network import network_of
from whyrank.analytics.shared.solver.flow import flow_of
from whyrank.graph.arrays import Floats

PAIRS = 7
# The peers solve the linear system, and a word that is also a name would ask for more.
keyword_search = partial(whyrank.search, method="objectrank2")


def base_of(graph: whyrank.Graph, query: str) -> Floats:
    return keyword_search(graph, query, damping=0).base.vector(graph.node_count)


def check_top(hits: whyrank.SearchResult, scores: Floats, slack: float = 2e-6) -> None:
    """The peer gives our nodes our scores, and has no better ones. NaN is a node not listed."""
    assert np.nanmax(np.abs(scores[hits.positions] - hits.scores)) <= slack
    assert np.abs(-np.sort(-scores)[: len(hits)] - hits.scores).max() <= slack


def against(graph: whyrank.Graph, name: str, peer: Callable[[int], Floats]) -> Row:
    """`peer` takes the number of a query. Ours and the peer take turns, so they share any noise."""
    queries, times = common.queries(graph), []
    keyword_search(graph, queries[-1])
    for number, query in enumerate(queries):
        theirs, scores = timed(partial(peer, number))
        ours, hits = timed(partial(keyword_search, graph, query))
        check_top(hits, scores)
        times.append((ours, theirs))
    return compared(name, times, partial(keyword_search, graph, queries[-1]))


def scipy_rows(graph: whyrank.Graph, label: str) -> Iterator[Row]:
    queries, matrix = common.queries(graph), common.scipy_matrix(graph)
    bases = [base_of(graph, query) for query in queries]
    whyrank.explain(hits := keyword_search(graph, queries[-1]), hits.ids[0])
    times: dict[str, list[tuple[float, float]]] = {}
    for number, query in enumerate(queries):
        theirs, scores = timed(partial(common.scipy_solve, matrix, bases[number]))
        ours, hits = timed(partial(keyword_search, graph, query))
        check_top(hits, scores)
        whole, found = timed(partial(_all_scores, graph, query))
        assert np.abs(found - scores).sum() <= 2e-6
        rank = number % len(hits)
        explaining, why = timed(partial(whyrank.explain, hits, hits.ids[rank]))
        assert abs(why.score - scores[hits.positions[rank]]) <= 2e-6
        rates = whyrank.Rates(graph.schema, graph.rates.as_array() * (1 - (number + 1) * 1e-4))
        first, _ = timed(partial(keyword_search, graph, query, rates=rates))
        _ = flow_of(graph, 0.85).slowest_mode  # The changed rates have displaced it.
        for row, pair in {
            "Top 10, against SciPy": (ours, theirs),
            "All scores, against SciPy": (whole, theirs),
            "Explain, against our search": (explaining, ours),
            "New rates, against our search": (first, ours),
        }.items():
            times.setdefault(row, []).append(pair)
    largest: tuple[Callable[[], object], ...] = (
        partial(keyword_search, graph, queries[-1]),
        partial(_all_scores, graph, queries[-1]),
        partial(whyrank.explain, hits, hits.ids[0]),
        partial(keyword_search, graph, queries[-1], damping=0.849),
    )
    for (row, pairs), work in zip(times.items(), largest, strict=True):
        yield compared(f"{label}: {row}", pairs, work)
    worst = min(times["Top 10, against SciPy"], key=lambda pair: pair[1] / pair[0])
    yield compared(f"{label}: The worst top 10, against SciPy", [worst], largest[0])


def _all_scores(graph: whyrank.Graph, query: str) -> Floats:
    return keyword_search(graph, query, tolerance=1e-6).all_scores


def real() -> Iterator[Row]:
    for label, graph in common.real_graphs().items():
        yield from scipy_rows(graph, label)


def generated() -> Iterator[Row]:
    yield from scipy_rows(synthetic.bibliography(), "DBLP size")


def biomine() -> Iterator[Row]:
    yield from scipy_rows(synthetic.biological(), "Biomine size")


def _with_bases() -> Iterator[tuple[str, whyrank.Graph, list[Floats]]]:
    for label, graph in common.real_graphs().items():
        yield label, graph, [base_of(graph, query) for query in common.queries(graph)]


def libraries() -> Iterator[Row]:
    for label, graph, bases in _with_bases():
        for name, peer in ("igraph", peers.prpack), ("scikit-network", peers.sknetwork):
            yield against(graph, f"{label}: Top 10, against {name}", peer(graph, bases))


def gds() -> Iterator[Row]:
    for label, graph, bases in _with_bases():
        with peers.gds(graph, bases) as peer:
            yield against(graph, f"{label}: Top 10, against GDS", peer)


def growth(scales: tuple[float, ...] = (0.1, 1, 10)) -> Iterator[Row]:
    """The same words at every size, so that the base sets grow with the graph."""
    queries = common.queries(synthetic.bibliography(scales[0]), most=2000, count=10)
    for scale in scales:
        graph = synthetic.bibliography(scale)
        keyword_search(graph, queries[0])
        searched = (timed(partial(keyword_search, graph, query)) for query in queries)
        seconds, arcs = np.array(
            [(time, hits.estimates[0].batch.arcs_followed) for time, hits in searched]
        ).T
        sweeps = arcs / flow_of(graph, 0.85).bound.open_arcs
        figures = 1000 * seconds, sweeps, 1e9 * seconds / arcs
        yield [f"{graph.edge_count:,}", *(f"{np.median(figure):.3g}" for figure in figures)]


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
