"""How good the default method's answers are beside bm25s, and what its reading costs in time."""

from collections.abc import Iterator
from functools import partial

import bm25s
import numpy as np
import Stemmer

import whyrank
from benchmarks import common, synthetic
from benchmarks.common import Row, timed
from benchmarks.judged import COLLECTIONS, Collection, Ranker
from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.evaluate.result import Difference
from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.indexing import largest

HEADER = ("Collection", "Queries", "Measure", "bm25s", "`objectrank2`", "`auto`", "`auto` − bm25s")
TIME_HEADER = ("Queries", "Graph", "`auto`, ms", "`objectrank2`, ms", "Ratio")
TIMED_QUERIES, REPEATS = 40, 3


def peer(collection: Collection) -> Ranker:
    """bm25s on each node's text. For queries with seeds, on the ids of its neighbours instead."""
    graph, listed = collection.read_graph(), np.flatnonzero(collection.listable())
    split = partial(
        bm25s.tokenize, stemmer=Stemmer.Stemmer("english"), return_ids=False, show_progress=False
    )
    if has_seeds := bool(collection.cases()[0].seeds):
        links = graph.to_scipy()
        links = (links + links.T).tocsr()[listed]
        documents = [
            graph.nodes.ids.take(row) for row in np.split(links.indices, links.indptr[1:-1])
        ]
    else:
        texts = zip(
            graph.nodes.names.take(listed), graph.nodes.descriptions.take(listed), strict=True
        )
        documents = split(list(map(" ".join, texts)))
    index = bm25s.BM25(k1=1.2, b=0.75)
    index.index(documents, show_progress=False)

    def rank(case: Case, k: int) -> Ints:
        words = list(case.seeds) if has_seeds else split(case.text)[0]
        return listed[largest(index.get_scores(words).astype(float), k)] if words else listed[:0]

    return lambda cases, k: (rank(case, k) for case in cases)


def table() -> Iterator[Row]:
    for name, collection in COLLECTIONS.items():
        cases = collection.cases()
        rankers = peer(collection), collection.ranker("objectrank2"), collection.ranker("auto")
        values = [collection.values(ranker, cases) for ranker in rankers]
        gain, low, high = Difference.of(values[2] - values[0])
        means = (f"{column.mean():.3f}" for column in values)
        yield [
            name,
            len(cases),
            collection.measure,
            *means,
            f"{gain:+.3f} ({low:+.3f} to {high:+.3f})",
        ]


def times() -> Iterator[Row]:
    """The top ten of the same text under both methods, which take turns."""
    graphs = {
        "titles": "DBLP core",
        "genes-of": "HPO",
        "references": "DBLP core",
        "topics": "CACM",
        "two-hops": "HotpotQA",
    }
    for name, title in graphs.items():
        collection = COLLECTIONS[name]
        texts = [case.text for case in collection.cases()]
        yield [name, title, *_timed(collection.read_graph(), texts, collection.types)]

    cases, graph = COLLECTIONS["diagnosis, as text"].cases(), common.hpo()
    lists = [[graph.node(seed).name for seed in case.seeds][:10] for case in cases]
    tens = [", ".join(names) for names in lists if len(names) == 10]
    yield ["ten symptoms", "HPO", *_timed(graph, tens, ["Disease"])]

    graph, random = synthetic.bibliography(), np.random.default_rng(0)
    papers = random.choice(np.flatnonzero(graph.of_types("Paper")), 10)
    beginnings = [" ".join(title.split()[:3]) for title in graph.nodes.names.take(papers)]
    yield ["three words of a title", "DBLP size (generated)", *_timed(graph, beginnings, [])]
    tens = [", ".join(random.choice(common.queries(graph), 10, replace=False)) for _ in range(3)]
    yield ["a list of ten words", "DBLP size (generated)", *_timed(graph, tens, [])]


def _timed(graph: whyrank.Graph, texts: list[str], types: list[str]) -> list[str]:
    def seconds(text: str) -> list[float]:
        work = partial(whyrank.search, graph, text, types=types)
        runs = [
            (timed(work)[0], timed(partial(work, method="objectrank2"))[0]) for _ in range(REPEATS)
        ]
        return list(np.min(runs, axis=0))

    auto, plain = 1000 * np.array([seconds(text) for text in texts[:TIMED_QUERIES]]).T
    return [f"{np.median(values):,.2f}" for values in (auto, plain, auto / plain)]
