"""One function for every centrality."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from whyrank.analytics.centrality import paths, spectral
from whyrank.analytics.search.asking import question_in
from whyrank.analytics.search.base_set import read
from whyrank.analytics.shared import topology
from whyrank.errors import Notice, UsageError, listed
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Ranking, RankingData
from whyrank.graph.request import EVERYONE, SearchRequest, Seeds
from whyrank.graph.settings import Settings
from whyrank.graph.text.syntax import Query
from whyrank.limits import result_limit

DEGREES = ("degree", "indegree", "outdegree")
FLOWS = ("pagerank", "hubs", "authorities")
MEASURES = (*DEGREES, *paths.MEASURES, *FLOWS)
ROOT_SET = 200
LEAST_SAMPLES = 20

_AS_WORDS = Notice(
    "as_words",
    "A centrality starts from the query's words. Only a search reads it as a question; "
    "its answers can be given here as seeds.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Centrality(Ranking):
    """After sampling, `errors` has the half-width of each score's 95% interval."""

    errors: Floats | None

    def to_dict(self) -> RankingData:
        """The result as JSON. After sampling, each result has its `error`.

        >>> whyrank.centrality(papers, "indegree", k=1).to_dict()["results"]
        [{'id': 'P7', 'type': 'Paper', 'name': 'Data Cube', 'score': 3.0}]
        """
        data = super().to_dict()
        for row, error in zip(
            data["results"], () if self.errors is None else self.errors, strict=False
        ):
            row["error"] = float(error)
        return data


def centrality(
    graph: Graph,
    measure: str,
    *,
    k: int | None = 10,
    undirected: bool = False,
    reverse: bool = False,
    weighted: bool = False,
    length: str | None = None,
    weight: str | None = None,
    normalized: bool = False,
    samples: int | None = None,
    seed: int = 0,
    query: Query | None = None,
    seeds: Seeds | None = None,
    damping: float = 0.85,
) -> Centrality:
    """The `k` most central nodes of a `graph` by a `measure`, or with 0 all.

    docs/how-to/mining.md defines each measure, and what `normalized` does. Edges are followed as
    they point, unless `undirected` or `reverse`. `weighted` takes a probability p as the length
    −log p; `length` or `weight` names an edge property instead. With none of them, PageRank and
    HITS take the graph's own weights, unless `weight` is "none". The path measures can be estimated
    from `samples` sources, drawn by `seed`. A `query` or `seeds` give HITS its root set, and
    PageRank its jumps, which it makes with the probability 1 − `damping`.

    >>> whyrank.centrality(papers, "betweenness", undirected=True, k=2)
    <Centrality: 2 nodes>
    6.167      Paper  Modeling Multidimensional Databases
    5.833      Edition  ICDE 1997
    """
    limit, count, errors = result_limit(k), graph.node_count, None
    request = SearchRequest.of(query, seeds, method="objectrank2")
    is_personal = bool(request.query or request.seeds)
    _check(graph, measure, samples, is_personal, damping)
    asked = topology.weights_of(graph, weighted, length, weight)
    takes_own = measure in FLOWS and not (weighted or length or weight)
    weights = (takes_own and topology.own_weights(graph)) or asked
    notices, pairs = [*filter(None, [topology.without_edges(graph)]), *weights.notices], 1.0
    if measure in paths.MEASURES:
        matrix = topology.simple_matrix(
            graph, weights.lengths, undirected=undirected, parallel="min"
        )
        scores, errors = paths.path_centrality(
            matrix.T.tocsr() if reverse else matrix, measure,
            weighted=weights.are_given, samples=samples, seed=seed,
        )  # fmt: skip
        has_no_direction = all(edge.type in graph.schema.symmetric for edge in graph.schema.edges)
        if measure in ("betweenness", "stress"):
            pairs = (
                (count - 1) * (count - 2) if normalized else 1 + (undirected or has_no_direction)
            )
    elif measure in DEGREES:
        scores = _degrees(graph, weights.strengths, measure, undirected, reverse)
    else:
        tails, heads, strengths = topology.arcs(graph, weights.strengths, undirected=undirected)
        matrix = sparse.csr_array(
            (strengths, (heads, tails) if reverse else (tails, heads)), (count,) * 2
        )
        base = read(graph, request if is_personal else EVERYONE)
        notices += base.notices
        if question_in(graph, replace(request, method="auto")):
            notices.append(_AS_WORDS)
        if measure == "pagerank":
            scores = spectral.pagerank(matrix, base.vector(count), damping)
        else:
            scores = _hits(matrix, base.vector(count) if is_personal else None, measure, notices)
    if normalized and measure in (*DEGREES, "harmonic"):
        pairs = count - 1

    scores = scores / max(pairs, 1)
    best = np.r_[largest(scores, limit), np.flatnonzero(scores == 0)][:limit]
    if errors is not None:
        errors = errors[best] / max(pairs, 1)
        said = (
            f"Estimated from {samples:,} of {count:,} sources. With 95% confidence, each score "
            f"shown is within {errors.max():.3g}."
        )
        if measure == "graph":
            said += " A sample can miss the farthest node, so these can be too high."
        notices.append(Notice("sampled", said, {"samples": samples}))
    settings: Settings = {
        "method": measure, "k": k or 0, "undirected": undirected, "reverse": reverse,
        "weighted": asked.are_given, "length": length, "weight": weight, "normalized": normalized,
        "samples": samples, "seed": seed, "graph_size": [count, graph.edge_count],
    }  # fmt: skip
    if measure in FLOWS:
        settings |= {"query": base.keywords, "seeds": base.seeds, "damping": damping}
        settings["text"] = request.text
    return Centrality(graph, best, scores[best], settings, tuple(notices), errors)


def _check(
    graph: Graph, measure: str, samples: int | None, has_query: bool, damping: float
) -> None:
    if measure not in MEASURES:
        raise UsageError(f"There is no measure {measure!r}. There are: {listed(MEASURES)}.")
    if samples is not None and (measure not in paths.MEASURES or samples < LEAST_SAMPLES):
        raise UsageError(f"Only {listed(paths.MEASURES)} are sampled, from {LEAST_SAMPLES} up.")
    if has_query and measure not in FLOWS:
        raise UsageError("Only pagerank, hubs and authorities take a query or seeds.")
    if not 0 <= damping <= 1:
        raise UsageError(f"The damping is {damping}; it must lie between 0 and 1.")
    if graph.node_count == 0:
        raise UsageError("The graph has no nodes.")


def _degrees(
    graph: Graph, strengths: Floats, measure: str, undirected: bool, reverse: bool
) -> Floats:
    if measure == "degree":
        ends = np.r_[graph.edges.sources, graph.edges.targets]
        return np.bincount(ends, np.r_[strengths, strengths], graph.node_count).astype(np.float64)
    tails, heads, strengths = topology.arcs(graph, strengths, undirected=undirected)
    ends = heads if (measure == "indegree") != reverse else tails
    return np.bincount(ends, strengths, graph.node_count).astype(np.float64)


def _hits(matrix: Any, base: Floats | None, measure: str, notices: list[Notice]) -> Floats:
    """With a base vector, on its best nodes and all that they link to or from."""
    if base is not None:
        root = np.isin(np.arange(len(base)), largest(base, ROOT_SET))
        inside = sparse.diags_array(1.0 * (root + matrix @ root + matrix.T @ root > 0))
        matrix = inside @ matrix @ inside
    hubs, authorities, settled = spectral.hits(matrix)
    if not settled:
        notices.append(
            Notice(
                "unsettled",
                "HITS did not settle: two parts of the graph are almost equally strong.",
            )
        )
    return hubs if measure == "hubs" else authorities
