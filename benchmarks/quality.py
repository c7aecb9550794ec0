"""How good the default method's answers are beside baselines, and what its reading costs."""

from collections.abc import Callable, Iterator
from functools import partial

import bm25s
import numpy as np
import Stemmer
from scipy import sparse

import whyrank
from benchmarks import common, synthetic
from benchmarks.common import Row, timed
from benchmarks.judged import COLLECTIONS, Collection, Ranker
from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.evaluate.result import Difference
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.request import Method

HEADER = (
    "Collection", "Queries", "Measure", "bm25s", "With a link prior", "Term overlap",
    "`objectrank2`", "`auto`", "`auto` − the best baseline",
)  # fmt: skip
TIME_HEADER = ("Queries", "Graph", "`auto`, ms", "`objectrank2`, ms", "Ratio")
TIMED_QUERIES, REPEATS = 40, 3
METHODS: tuple[Method, ...] = ("objectrank2", "auto")
# What the greatest prior adds, as a part of the best text score. Each collection gets its best.
PRIOR_WEIGHTS = (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1.0, 3.0)

# Gives the score of each listable node.
Scorer = Callable[[Case], Floats]


def text_scorer(collection: Collection) -> Scorer:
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

    def scores(case: Case) -> Floats:
        words = list(case.seeds) if has_seeds else split(case.text)[0]
        return index.get_scores(words).astype(float) if words else np.zeros(len(listed))

    return scores


def with_link_priors(collection: Collection, text: Scorer) -> list[Scorer]:
    """A match also gains by log(1 + in-degree) or by log(1 + degree), under each weight."""
    links = collection.read_graph().to_scipy() != 0
    degrees = links.sum(axis=0), (links + links.T).sum(axis=0)
    priors = [np.log1p(each[collection.listable()]) for each in degrees]

    def scores(prior: Floats, case: Case) -> Floats:
        found = text(case)
        return np.asarray(found + (found > 0) * found.max() * prior)

    return [partial(scores, w * p / (p.max() or 1)) for p in priors for w in PRIOR_WEIGHTS]


def term_overlap(collection: Collection) -> Scorer:
    """The sum of the IDF of the terms of a case that a node has, itself or by a narrower one."""
    graph = collection.read_graph()
    is_a = np.array([edge.type == "IS_A" for edge in graph.schema.edges])[graph.edges.kinds()]
    broader = graph.with_edges(is_a).to_scipy() + sparse.eye_array(graph.node_count) != 0
    while (further := broader @ broader).nnz > broader.nnz:
        broader = further
    terms = ((graph.to_scipy() != 0)[collection.listable()] @ broader).astype(float)
    idf = np.log(terms.shape[0] / np.maximum(terms.sum(axis=0), 1))
    return lambda case: terms @ (idf * np.isin(np.arange(len(idf)), graph.positions(case.seeds)))


def ranker_of(collection: Collection, scorer: Scorer) -> Ranker:
    listed = np.flatnonzero(collection.listable())
    return lambda cases, k: (listed[largest(scorer(case), k)] for case in cases)


def table() -> Iterator[Row]:
    for name, collection in COLLECTIONS.items():
        cases, text = collection.cases(), text_scorer(collection)
        overlaps = [term_overlap(collection)] if collection.folder == "diagnosis" else []
        baselines = [
            max((collection.values(ranker_of(collection, s), cases) for s in scorers), key=np.mean)
            for scorers in ([text], with_link_priors(collection, text), overlaps)
            if scorers
        ]
        plain, auto = (collection.values(collection.ranker(m), cases) for m in METHODS)
        gain, low, high = Difference.of(auto - max(baselines, key=np.mean))
        means = [f"{column.mean():.3f}" for column in (*baselines, plain, auto)]
        if not overlaps:
            means.insert(2, "")
        lead = f"{gain:+.3f} ({low:+.3f} to {high:+.3f})"
        yield [name, len(cases), collection.measure, *means, lead]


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
