"""64 searches at once, against SciPy one by one and as one block."""

from collections import deque
from collections.abc import Iterator
from functools import partial

import numpy as np

import whyrank
from benchmarks import common, peers, synthetic
from benchmarks.common import Row, timed
from benchmarks.search import base_of, check_top

HEADER = (
    "Graph", "Ours, ms for a top 10", "SciPy ÷ top 10", "SciPy ÷ all scores",
    "SciPy as a block ÷ top 10", "BiCGSTAB ÷ top 10", "`search` ÷ ours", "Peak, bytes a node",
)  # fmt: skip
SEARCHES = 64


def _row(label: str, graph: whyrank.Graph, rounds: int) -> Row:
    queries, matrix = common.queries(graph, count=SEARCHES), common.scipy_matrix(graph)
    np.random.default_rng(0).shuffle(queries)
    bases = [base_of(graph, query) for query in queries]
    block = np.column_stack(bases)
    many = partial(whyrank.search_many, graph, queries, method="objectrank2")
    alone = partial(whyrank.search, graph, method="objectrank2")
    list(many()), alone(queries[0])
    krylov, times = peers.bicgstab(graph, bases), []
    for _ in range(rounds):
        one_by_one, scores = timed(lambda: [common.scipy_solve(matrix, base) for base in bases])
        ours, results = timed(lambda: list(many()))
        for hits, theirs in zip(results, scores, strict=True):
            check_top(hits, theirs)
        del scores
        as_block, _ = timed(partial(common.scipy_solve, matrix, block))
        apart, _ = timed(lambda: deque(map(alone, queries), 0))
        # Every score is solved to 10⁻⁶, though a result keeps only those that it lists.
        whole, _ = timed(lambda: deque(many(k=1, tolerance=1e-6), 0))
        by_krylov, _ = timed(lambda: deque(map(krylov, range(SEARCHES)), 0))
        ratios = one_by_one / ours, one_by_one / whole, as_block / ours, by_krylov / ours
        times.append([1000 * ours / SEARCHES, *ratios, apart / ours])
    peak = common.peak_megabytes(lambda: deque(many(), 0)) * 1e6 / graph.node_count
    return [label, *(f"{figure:.3g}" for figure in np.median(times, axis=0)), f"{peak:.0f}"]


def table() -> Iterator[Row]:
    for label, graph in common.real_graphs().items():
        yield _row(label, graph, 5)
    yield _row("DBLP size (generated)", synthetic.bibliography(), 1)
