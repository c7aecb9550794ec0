"""Feedback on real labels: what marks do for their own query, and to the others."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median

import numpy as np
from scipy import sparse

import whyrank
from benchmarks import common
from benchmarks.common import print_table, timed
from benchmarks.judged import COLLECTIONS, Collection
from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.evaluate.measures import Measure
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.text import tokens
from whyrank.graph.text.index import idf, saturated

NAMES = ("references", "topics")
PAGE, EXPANSION_TERMS, CLICKED_QUERIES = 10, 30, 10
# The peer is given the best of these on each collection: Rocchio's β and γ, and RM3's λ.
ROCCHIO = ((0.75, 0.15), (1.5, 0.0), (3.0, 0.0))
RM3 = (0.5, 0.7)


class TextFeedback:
    """BM25 on the graph's own words, with the query moved toward the relevant texts."""

    def __init__(self, graph: whyrank.Graph) -> None:
        self.index = index = graph.text_index
        self.idf = np.array([idf(graph.node_count, count) for count in np.diff(index.starts)])
        self.idf[[word in tokens.PROSE_STOP_WORDS for word in index.spellings]] = 0
        lengths, shape = index.lengths[index.nodes], (len(self.idf), graph.node_count)
        self.weights, self.shares = (
            sparse.csr_array((values, index.nodes, index.starts), shape).T.tocsr()
            for values in (
                saturated(index.frequencies, lengths / index.mean_length),
                index.frequencies / np.maximum(lengths, 1),
            )
        )

    def counts(self, text: str) -> Floats:
        terms = [term for term in map(self.index.find, tokens.words_of(text)) if term is not None]
        return np.where(self.idf > 0, np.bincount(terms, minlength=len(self.idf)), 0.0)

    def rocchio(self, text: str, good: Ints, bad: Ints, beta: float, gamma: float) -> Floats:
        query = _unit(self.counts(text) * self.idf)
        for nodes, factor in (good, beta), (bad, -gamma):
            if len(nodes):
                rows = [_unit(row * self.idf) for row in self.weights[nodes].toarray()]
                query = query + factor * _strongest(np.mean(rows, axis=0))
        return np.asarray(self.weights @ np.maximum(query, 0))

    def rm3(self, text: str, good: Ints, share: float) -> Floats:
        query, model = self.counts(text), _strongest(self.shares[good].sum(axis=0) * (self.idf > 0))
        mixed = (1 - share) * query / (query.sum() or 1) + share * model / (model.sum() or 1)
        return np.asarray(self.weights @ (mixed * self.idf))


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / (np.linalg.norm(vector) or 1))


def _strongest(weights: Floats) -> Floats:
    kept, best = np.zeros(len(weights)), largest(weights, EXPANSION_TERMS)
    kept[best] = weights[best]
    return kept


def by_labels(page: Ints, case: Case) -> tuple[Ints, Ints]:
    is_relevant = case.grades_of(page) > 0
    return page[is_relevant], page[~is_relevant]


def clicked(hits: whyrank.SearchResult, case: Case) -> whyrank.Feedback:
    good, bad = map(hits.graph.nodes.ids.take, by_labels(hits.positions, case))
    return whyrank.feedback(hits, good, bad)


def residual(measure: Measure, case: Case, scores: Floats, page: Ints) -> float:
    """The measure on the nodes that were not shown, or NaN where none of those is relevant."""
    left = [grade for node, grade in case.grades.items() if node not in page]
    ranking = largest(scores, measure.cut_off + len(page))
    found = case.grades_of(ranking[~np.isin(ranking, page)])
    return measure.of(found, np.array(left)) if left else np.nan


def residual_row(collection: Collection, cases: Sequence[Case]) -> list[float]:
    """Ours without and with marks. Then BM25, Rocchio and RM3, which judge their own top ten."""
    graph, listable = collection.read_graph(), collection.listable()
    measure, peer, rows = Measure.named(collection.measure), TextFeedback(graph), []
    for case in cases:
        hits, nobody = whyrank.search(graph, case.text, types=collection.types), np.zeros(0, int)
        ours = hits.all_scores, clicked(hits, case).after.all_scores
        page = largest((bm25 := peer.rocchio(case.text, nobody, nobody, 0, 0)) * listable, PAGE)
        good, bad = by_labels(page, case)
        theirs = [
            bm25,
            *(peer.rocchio(case.text, good, bad, *factors) for factors in ROCCHIO),
            *(peer.rm3(case.text, good, share) for share in RM3),
        ]
        rows.append(
            [residual(measure, case, scores * listable, hits.positions) for scores in ours]
            + [residual(measure, case, scores * listable, page) for scores in theirs]
        )
    means = np.nanmean(rows, axis=0).tolist()
    return [*means[:3], max(means[3 : -len(RM3)]), max(means[-len(RM3) :])]


def one_pair(graph: whyrank.Graph, queries: Sequence[str]) -> list[object]:
    """One of the top ten is marked relevant and another irrelevant, at random."""
    random, wrong, stayed, moves = np.random.default_rng(0), 0, [], []
    for query in queries:
        hits = whyrank.search(graph, query)
        good, bad = random.choice(len(hits), 2, replace=False)
        changed = whyrank.feedback(hits, hits.ids[good], hits.ids[bad])
        after = changed.after.ids
        wrong += hits.ids[good] not in after[: good + 1] or hits.ids[bad] in after[:bad]
        stayed.append(len({*hits.ids} & {*after}))
        moves.append(np.abs(changed.rates.as_array() - graph.rates.as_array()).max())
    return [f"{wrong} of {len(queries)}", f"{np.mean(stayed):.1f}", f"{max(moves):.3f}"]


def other_queries(collection: Collection, trials: int) -> list[float]:
    """For each set of ten queries that is clicked, the others' measure after ÷ before."""
    graph, cases, ratios = collection.read_graph(), collection.cases(), []
    before = collection.values(collection.ranker("auto"), cases)
    for first in range(0, trials * CLICKED_QUERIES, CLICKED_QUERIES):
        taught, mine = graph, range(first, first + CLICKED_QUERIES)
        for case in cases[mine.start : mine.stop]:
            taught = clicked(whyrank.search(taught, case.text, types=collection.types), case).graph
        after = collection.values(collection.ranker("auto", taught), cases)
        ratios.append(float(np.delete(after, mine).mean() / np.delete(before, mine).mean()))
    return ratios


def solves_of(graph: whyrank.Graph, hits: whyrank.SearchResult) -> Callable[[float], float]:
    """Turns seconds into plain SciPy solves of that search's base set."""
    matrix, base = common.scipy_matrix(graph), hits.base.vector(graph.node_count)
    one = median(timed(lambda: common.scipy_solve(matrix, base))[0] for _ in range(3))
    return lambda seconds: seconds / one


def call_times(graph: whyrank.Graph, queries: Sequence[str]) -> Iterator[list[object]]:
    taught, times = graph, []
    for query in queries:
        hits = whyrank.search(taught, query)
        seconds, changed = timed(partial(whyrank.feedback, hits, hits.ids[3:5], hits.ids[-1]))
        taught = changed.graph
        times.append(solves_of(graph, hits)(seconds))
    for first, end in (1, 5), (5, 25), (len(times) - 20, len(times)):
        yield [f"{first} to {end}", median(times[first:end]), max(times[first:end])]


def main() -> None:
    rows = (
        [name, c.measure, *(f"{value:.3f}" for value in residual_row(c, c.cases()))]
        for name in NAMES
        if (c := COLLECTIONS[name])
    )
    header = ["Collection", "Measure", "No marks", "Marks", "BM25", "Rocchio", "RM3"]
    print_table("On the residual collection", header, rows)
    titles = [case.text for case in COLLECTIONS["references"].cases()[:30]]
    symptoms = [case.text for case in COLLECTIONS["diagnosis, as text"].cases()[:30]]
    pairs = [
        ["DBLP core, one word", *one_pair(common.dblp(), common.queries(common.dblp(), 2000, 30))],
        ["DBLP core, titles", *one_pair(common.dblp(), titles)],
        ["HPO, symptoms", *one_pair(common.hpo(), symptoms)],
    ]
    header = ["Queries", "Disobeyed", "Of the top ten stay", "Largest move of a rate"]
    print_table("One pair of marks", header, pairs)
    ratios = {name: other_queries(COLLECTIONS[name], 5) for name in NAMES}
    rows = ([name, f"{min(r):.3f}", f"{np.mean(r):.3f}"] for name, r in ratios.items())
    print_table("Other queries, after ÷ before", ["Collection", "Worst", "Mean"], rows)
    times = call_times(common.dblp(), common.queries(common.dblp(), 2000, 100))
    print_table("A call, in SciPy solves", ["Queries judged", "Median", "Worst"], times)


if __name__ == "__main__":
    common.quiet()
    main()
