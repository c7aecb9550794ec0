"""Search, explanation and diverse picks in memory, each against a peer in the same run."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

import whyrank
from benchmarks import common, peers, synthetic
from benchmarks.common import Row, compared, timed
from whyrank.analytics.shared.network import network_of
from whyrank.analytics.shared.solver.flow import flow_of
from whyrank.graph.arrays import Floats

PEERS = {
    "SciPy, power iteration": peers.power_iteration,
    "SciPy, BiCGSTAB": peers.bicgstab,
    "python-graphblas": peers.graphblas,
    "igraph": peers.prpack,
    "scikit-network": peers.sknetwork,
}
HEADER = (
    "Graph", "Ours, all scores", "Ours, top 10", *PEERS, "Fastest peer ÷ all scores",
    "Fastest peer ÷ top 10", "Peak MB",
)  # fmt: skip
PAIRS = 7
# The peers solve the linear system, and a word that is also a name would ask for more.
keyword_search = partial(whyrank.search, method="objectrank2")


def base_of(graph: whyrank.Graph, query: str) -> Floats:
    return keyword_search(graph, query, damping=0).base.vector(graph.node_count)


def check_top(hits: whyrank.SearchResult, scores: Floats, slack: float = 2e-6) -> None:
    """The peer gives our nodes our scores, and has no better ones. NaN is a node not listed."""
    assert np.nanmax(np.abs(scores[hits.positions] - hits.scores)) <= slack
    assert np.abs(-np.sort(-scores)[: len(hits)] - hits.scores).max() <= slack


def _all_scores(graph: whyrank.Graph, query: str) -> Floats:
    """With a list of one, which is the least that a search gives."""
    return keyword_search(graph, query, k=1, tolerance=1e-6).all_scores


def row(label: str, graph: whyrank.Graph, names: Iterable[str] = PEERS) -> Row:
    """Ours and the peers take turns, so they share any noise."""
    queries = common.queries(graph)
    bases = [base_of(graph, query) for query in queries]
    others, times = {name: PEERS[name](graph, bases) for name in names}, []
    _all_scores(graph, queries[-1])
    for number, query in enumerate(queries):
        top, hits = timed(partial(keyword_search, graph, query))
        whole, found = timed(partial(_all_scores, graph, query))
        times.append({"top": top, "whole": whole})
        for name, peer in others.items():
            times[-1][name], scores = timed(partial(peer, number))
            check_top(hits, scores)
            assert np.abs(found - scores).sum() <= 2e-6
    ms = 1000 * pd.DataFrame(times)
    fastest = ms[ms[list(others)].median().idxmin()]
    cells = [f"{ms[name].median():.3g}" if name in ms else "" for name in ("whole", "top", *PEERS)]
    ratios = [f"{(fastest / ms[ours]).median():.2g}×" for ours in ("whole", "top")]
    works = partial(_all_scores, graph, queries[-1]), partial(keyword_search, graph, queries[-1])
    return [label, *cells, *ratios, " / ".join(f"{common.peak_megabytes(w):.0f}" for w in works)]


def real() -> Iterator[Row]:
    for label, graph in common.real_graphs().items():
        yield row(label, graph)


def generated() -> Iterator[Row]:
    yield row("DBLP size (generated)", synthetic.bibliography(), list(PEERS)[:3])


def biomine() -> Iterator[Row]:
    yield row("Biomine size (generated)", synthetic.biological(), list(PEERS)[:3])


def follow_ups() -> Iterator[Row]:
    """An explanation, and a first search under new rates, each beside an ordinary search."""
    for label, graph in common.real_graphs().items():
        queries, explaining, changing = common.queries(graph), [], []
        whyrank.explain(hits := keyword_search(graph, queries[-1]), hits.ids[0])
        for number, query in enumerate(queries):
            keyword_search(graph, query)  # The changed rates have displaced its error bound.
            usual, hits = timed(partial(keyword_search, graph, query))
            why = partial(whyrank.explain, hits, hits.ids[number % len(hits)])
            explaining.append((timed(why)[0], usual))
            rates = whyrank.Rates(graph.schema, graph.rates.as_array() * (1 - (number + 1) * 1e-4))
            changing.append((timed(partial(keyword_search, graph, query, rates=rates))[0], usual))
        yield compared(f"{label}: Explain", explaining, why)
        yield compared(
            f"{label}: New rates", changing, partial(keyword_search, graph, query, damping=0.849)
        )


def gds() -> Iterator[Row]:
    """It solves for all scores, and sends its best thirty."""
    for label, graph in common.real_graphs().items():
        queries, times = common.queries(graph), []
        with peers.gds(graph, [base_of(graph, query) for query in queries]) as peer:
            for number, query in enumerate(queries):
                theirs, scores = timed(partial(peer, number))
                times.append((timed(partial(_all_scores, graph, query))[0], theirs))
                check_top(keyword_search(graph, query), scores)
        yield compared(f"{label}: All scores", times, partial(_all_scores, graph, query))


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
        figures = sweeps, 1e9 * seconds / arcs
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
