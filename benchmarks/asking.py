"""Two questions that no collection labels: who has all these terms, and who is an expert."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import whyrank
from benchmarks import common
from benchmarks.common import Row
from benchmarks.judged import COLLECTIONS
from whyrank.analytics.evaluate.result import Difference
from whyrank.graph.arrays import Floats, Ints

TERMS_HEADER = ("Graph", "Terms", "Queries", "As text", "With no type", "As seeds")
EXPERTS_HEADER = (
    "Collection", "Queries", "Flow alone", "The best vote", "Its depth and weights", "`auto`",
    "`auto` − the vote",
)  # fmt: skip
LISTS, PAGE, _TRIES = 100, 10, 5000
DEPTHS = (10, 30, 100, 300, 1000)
WEIGHTS: dict[str, Callable[[Floats], Floats]] = {
    "equal": lambda scores: np.ones(len(scores)),
    "score": lambda scores: scores,
    "√score": np.sqrt,
    "1/rank": lambda scores: 1 / np.arange(1, len(scores) + 1),
    "1/log rank": lambda scores: 1 / np.log2(np.arange(2, len(scores) + 2)),
}


def thesaurus() -> whyrank.Graph:
    """Generated: documents about concepts, a few of which are far more common than the rest."""
    random, concepts, documents = np.random.default_rng(0), np.arange(1, 600), 8000
    common_first = 1 / np.arange(1, len(concepts) + 1)
    subjects = random.choice(
        random.permutation(concepts), (documents, 6), p=common_first / common_first.sum()
    )
    edges = [(f"c{c}", f"c{random.integers((c + 2) // 3)}", "broader") for c in concepts]
    edges += [(f"d{d}", f"c{c}", "subject") for d, row in enumerate(subjects) for c in set(row)]
    nodes = [(f"c{c}", "Concept", f"concept{c}") for c in range(len(concepts) + 1)]
    nodes += [(f"d{d}", "Document", f"document{d}") for d in range(documents)]
    return whyrank.Graph.from_frames(
        pd.DataFrame(nodes, columns=["id", "type", "name"]),
        pd.DataFrame(edges, columns=["source", "target", "type"]),
    )


def terms() -> Iterator[Row]:
    """The part of the top ten that has all the terms of a list, or kinds of them.

    A list is drawn from one node's own terms, and kept if ten nodes have them all.
    """
    for name, graph, node_type in (
        ("HPO", common.hpo(), "Disease"),
        ("Thesaurus (generated)", thesaurus(), "Document"),
    ):
        own, held = _terms_held(graph, node_type)
        for length in (1, 2, 3, 5):
            shares = [_shares(graph, node_type, *each) for each in _lists(own, held, length)]
            if shares:
                yield [name, length, len(shares), *(f"{x:.3f}" for x in np.mean(shares, axis=0))]


def _terms_held(graph: whyrank.Graph, node_type: str) -> tuple[Any, Any]:
    """Nodes by terms: those that each has itself, and those with all that are broader."""
    is_a = np.array([edge.type.upper() in ("IS_A", "BROADER") for edge in graph.schema.edges])[
        graph.edges.kinds()
    ]
    parents = graph.with_edges(is_a).to_scipy() != 0
    broader = parents + sparse.eye_array(graph.node_count) != 0
    while (further := broader @ broader).nnz > broader.nnz:
        broader = further
    links, is_term = graph.to_scipy() != 0, (parents + parents.T).sum(axis=0) > 0
    own = (links + links.T).multiply(graph.of_types(node_type)[:, None]).multiply(is_term).tocsr()
    own.eliminate_zeros()
    return own, (own @ broader).tocsc()


def _lists(own: Any, held: Any, length: int) -> Iterator[tuple[Ints, Ints]]:
    """Terms, and the nodes that have them all."""
    random, seen = np.random.default_rng(length), set[frozenset[int]]()
    enough = np.flatnonzero(np.diff(own.indptr) >= length)
    for node in random.choice(enough, _TRIES) if len(enough) else ():
        asked = random.choice(own[[node]].indices, length, replace=False)
        complete = np.flatnonzero(held[:, asked].sum(axis=1) == length)
        if len(complete) >= PAGE and frozenset(asked) not in seen and len(seen) < LISTS:
            seen.add(frozenset(asked))
            yield asked, complete


def _shares(graph: whyrank.Graph, node_type: str, asked: Ints, complete: Ints) -> list[float]:
    text, seeds = ", ".join(graph.nodes.names.take(asked)), graph.nodes.ids.take(asked)
    results = (
        whyrank.search(graph, text, types=node_type),
        whyrank.search(graph, text),
        whyrank.search(graph, seeds=seeds, match="all", types=node_type),
    )
    return [float(np.isin(hits.positions, complete).mean()) for hits in results]


def experts() -> Iterator[Row]:
    """nDCG@10, where the answers are the authors of a query's relevant papers."""
    for name in ("references", "topics"):
        graph, rows = COLLECTIONS[name].read_graph(), []
        is_author, is_paper = graph.of_types("Author"), graph.of_types("Paper")
        links = graph.to_scipy() != 0
        authors = (links + links.T).multiply(is_author).tocsr().astype(float)
        for case in COLLECTIONS[name].cases():
            is_right = authors[list(case.grades)].sum(axis=0) > 0
            flow = whyrank.search(graph, case.text).all_scores
            ours = whyrank.search(graph, case.text, types="Author").all_scores
            found = {"flow": flow, "auto": ours, **_votes(authors, flow * is_paper)}
            rows.append({key: _ndcg(x * is_author, is_right) for key, x in found.items()})
        values = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        flow, ours = values.pop("flow"), values.pop("auto")
        best = max(values, key=lambda key: values[key].mean())
        lead = "{:+.3f} ({:+.3f} to {:+.3f})".format(*Difference.of(ours - values[best]))
        means = [f"{column.mean():.3f}" for column in (flow, values[best], ours)]
        yield [name, len(rows), *means[:2], best, means[2], lead]


def _votes(authors: Any, scores: Floats) -> Mapping[str, Floats]:
    best = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
    return {
        f"{depth:,}, {name}": weights(scores[best[:depth]]) @ authors[best[:depth]]
        for depth in DEPTHS
        for name, weights in WEIGHTS.items()
    }


def _ndcg(scores: Floats, is_right: Any) -> float:
    best, discounts = np.argsort(-scores, kind="stable")[:PAGE], 1 / np.log2(np.arange(2, PAGE + 2))
    return float(is_right[best] @ discounts / (discounts[: is_right.sum()].sum() or 1))
