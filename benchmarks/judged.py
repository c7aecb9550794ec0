"""The labelled collections, each with its graph and its measure."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

import whyrank
from benchmarks import common
from whyrank.analytics.evaluate.cases import Case, fitted
from whyrank.analytics.evaluate.evaluate import Use, measured, searched
from whyrank.analytics.evaluate.measures import Measure
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.request import Method, SearchRequest
from whyrank.graph.text.reading import Match
from whyrank.loaders.labels import read_labels


@cache
def own_tables(folder: str, symmetric: tuple[str, ...] = ()) -> whyrank.Graph:
    tables = (common.JUDGED / folder / f"{name}.csv.gz" for name in ("nodes", "edges"))
    return whyrank.read(*tables, symmetric=symmetric)


# Gives the positions of each case's best results, at least so many if there are.
Ranker = Callable[[list[Case], int], Iterable[Ints]]


class Collection(NamedTuple):
    """Only nodes of the `types` whose ids begin with `prefix` are listed."""

    folder: str
    read_graph: Callable[[], whyrank.Graph]
    types: list[str]
    measure: str
    prefix: str = ""
    use: Use = "text"
    match: Match | None = None

    def listable(self) -> Mask:
        graph = self.read_graph()
        has_prefix = np.array([id_.startswith(self.prefix) for id_ in graph.nodes.ids])
        return np.asarray(graph.of_types(self.types) & has_prefix)

    def cases(self) -> list[Case]:
        folder = common.JUDGED / self.folder
        queries, _ = read_labels(folder / "queries.jsonl", folder / "qrels.tsv")
        return fitted(self.read_graph(), queries, self.listable()).cases

    def values(self, ranker: Ranker, cases: list[Case]) -> Floats:
        measure = Measure.named(self.measure)
        rankings = ranker(cases, measure.cut_off + max(len(case.seeds) for case in cases))
        return measured(self.read_graph(), cases, rankings, [measure])[0][:, 0]

    def ranker(self, method: Method, taught: whyrank.Graph | None = None) -> Ranker:
        graph, listable = taught or self.read_graph(), self.listable()
        match = self.match if method == "auto" else None

        def ranked(cases: list[Case], k: int) -> Iterable[Ints]:
            request = SearchRequest(
                k=0 if self.prefix else k, types=self.types, method=method, match=match
            )
            return (
                ranking[listable[ranking]] for ranking in searched(graph, request, cases, self.use)
            )

        return ranked


_DIAGNOSIS = Collection("diagnosis", common.hpo, ["Disease"], "MRR", prefix="OMIM:")
_GENES = Collection(
    "disease-genes",
    partial(own_tables, "disease-genes", ("FUNCTIONALLY_ASSOCIATED_TO",)),
    ["Gene"],
    "recall@100",
)
COLLECTIONS = {
    "titles": Collection("titles", common.dblp, [], "hit@1"),
    "genes-of": Collection("genes-of", common.hpo, ["Gene"], "hit@1"),
    "diagnosis, as text": _DIAGNOSIS,
    "diagnosis, as seeds with `--match all`": _DIAGNOSIS._replace(use="seeds", match="all"),
    "references": Collection("references", partial(own_tables, "references"), ["Paper"], "nDCG@10"),
    "topics": Collection("topics", partial(own_tables, "topics"), ["Paper"], "MAP"),
    "two-hops": Collection("two-hops", partial(own_tables, "two-hops"), ["Passage"], "all@8"),
    "disease-genes": _GENES,
    "disease-genes, with `--match all`": _GENES._replace(match="all"),
}
