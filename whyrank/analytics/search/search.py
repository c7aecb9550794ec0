"""Keyword search by authority flow: ObjectRank2, and the ObjectRank that it extends."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from whyrank.analytics.authority.base_set import BaseSet, Seeds, base_set, everyone
from whyrank.analytics.authority.estimate import Estimate
from whyrank.analytics.authority.flow import DAMPING, check_tolerance, flow_of
from whyrank.analytics.authority.proof import proven_best
from whyrank.errors import UsageError, listed
from whyrank.graph.arrays import Floats, Ints, largest, row_starts
from whyrank.graph.graph import Graph
from whyrank.graph.query import Query
from whyrank.graph.ranking import Ranking, result_limit
from whyrank.graph.rates import RateChanges, Rates

Method = Literal["objectrank2", "objectrank", "global"]
# The L1 error of all scores, where they are needed and no tolerance was given.
TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult(Ranking):
    """A ranking that `explain` can account for. `sweeps` counts the solver's passes."""

    base: BaseSet
    estimates: list[Estimate]  # One, or one for each keyword of a product.
    text: str | None  # The query as typed.

    @property
    def sweeps(self) -> int:
        return sum(estimate.sweeps for estimate in self.estimates)

    @cached_property
    def all_scores(self) -> Floats:
        """Every node's score, in the order of the ids. The first use finishes the solve."""
        tolerance = self.settings["tolerance"] or TOLERANCE
        solved = [e if e.error <= tolerance else e.copy().solve(tolerance) for e in self.estimates]
        return _combined(solved, self.base)

    @property
    def damping(self) -> float:
        return float(self.settings["damping"])

    def rank_of(self, position: int) -> int | None:
        """A node's place among those of the types searched for, or else among all."""
        if not self.settings.get("diverse") and len(
            ranks := np.flatnonzero(self.positions == position)
        ):
            return int(ranks[0]) + 1 if self.scores[ranks[0]] else None
        scores, wanted = self.all_scores, self.graph.of_types(self.settings["types"])
        rivals = (scores >= scores[position] * (1 - 1e-9)) & (wanted | ~wanted[position])
        if scores[position] == 0:
            return None
        return int(np.flatnonzero(largest(scores * rivals) == position)[0]) + 1


def search(
    graph: Graph,
    query: Query | None = None,
    *,
    seeds: Seeds | None = None,
    k: int = 10,
    types: str | Iterable[str] | None = None,
    rates: Rates | RateChanges | None = None,
    method: Method = "objectrank2",
    damping: float = DAMPING,
    tolerance: float | None = None,
    start: SearchResult | None = None,
    diverse: bool = False,
    repulsion: float = 1.0,
) -> SearchResult:
    """Rank nodes by the authority that flows to them: r = d·A·r + (1 − d)·s.

    The base set s is the nodes that match `query` (text, or words with weights), weighted by BM25;
    or the `seeds`, by id or name, with optional weights. The method `objectrank` weights matches
    equally and multiplies the keywords' scores; `global` starts from every node.

    Returns the best `k` nodes of the given `types`, leaving out those that score 0. With `k=0`,
    returns all of them. The solver stops once it has proven those nodes, their order, and each
    score to within 1e-6 and 0.1%. With a `tolerance`, the L1 error of all scores is at most that
    too. An earlier result as `start` saves work where the two searches are alike.

    With `diverse`, results are picked in turn by r(v) · Π (1 − s(w, v))^`repulsion`, where s is the
    probability of the best path to an earlier pick w. Their scores are still their authority.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"source": ["olap cubes"], "target": ["sorting"], "type": "CITES"})
    >>> [(hit.id, round(hit.score, 5)) for hit in search(Graph.from_frames(None, edges), "OLAP")]
    [('olap cubes', 0.15), ('sorting', 0.08925)]
    """
    limit, graph = result_limit(k), graph.with_rates(rates)
    types = [types] if isinstance(types, str) else list(types or ())
    spans = _spans(graph, types)
    if tolerance is not None:
        check_tolerance(tolerance)
    if start is not None and start.graph.nodes is not graph.nodes:
        raise UsageError("A warm start must come from a search of the same Graph.")

    text = query if isinstance(query, str) and query else None
    expanded = graph.profile.expansion(text) if text and method == "objectrank2" else None
    base, flow = base_for(graph, expanded or query, seeds, method), flow_of(graph, damping)
    if expanded:
        base.notes.append(f"Earlier feedback expands this query to: {listed(base.keywords)}.")
    if is_product(method, base):
        estimates = [Estimate(flow, part.nodes, part.weights) for part in base.parts]
    else:
        earlier = None if start is None else start.estimates[0].values()
        estimates = [Estimate(flow, *base.merged()[1:], earlier)]
    if limit and not diverse and len(estimates) == 1:
        best, scores = proven_best(estimates[0].solve(tolerance or math.inf), spans, limit)
    else:
        everything = _combined([e.solve(tolerance or TOLERANCE) for e in estimates], base)
        best = _picked(graph, everything, types, limit, repulsion if diverse else None)
        scores = everything[best]
    notes = base.notes + [f"No authority reaches a {listed(types)} node."] * (len(best) == 0)
    settings = {
        "method": method,
        "query": base.keywords,
        "seeds": base.seeds,
        "k": k,
        "types": types,
        "damping": damping,
        "tolerance": tolerance,
        "rates": graph.rates.to_list(),
        **({"diverse": True, "repulsion": repulsion} if diverse else {}),
        "profile": graph.profile.name,
        "graph_size": [graph.node_count, graph.edge_count],
    }
    return SearchResult(graph, best, scores, settings, tuple(notes), base, estimates, text)


def is_product(method: str, base: BaseSet) -> bool:
    """Whether the scores are a product over keywords, and so not linear in the base set."""
    return method == "objectrank" and len(base.keywords) > 1


def base_for(graph: Graph, query: Query | None, seeds: Seeds | None, method: str) -> BaseSet:
    if method not in get_args(Method):
        raise UsageError(f"There is no method {method!r}. There are: {listed(get_args(Method))}.")
    if graph.node_count == 0:
        raise UsageError("The graph has no nodes.")
    if method == "global":
        if query or seeds:
            raise UsageError("The method 'global' starts from every node: give no query or seed.")
        return everyone(graph)
    if method == "objectrank" and seeds:
        raise UsageError("The method 'objectrank' takes keywords. For seeds, use 'objectrank2'.")
    base = base_set(graph, query, seeds)
    if method == "objectrank":
        base.parts[:] = [
            part._replace(weights=np.full(len(part.nodes), 1 / len(part.nodes)))
            for part in base.parts
        ]
    return base


def keyword_exponent(matches: int) -> float:
    """ObjectRank multiplies the r_t^(1 / ln |S_t|). One match counts as two, since ln 1 = 0."""
    return 1 / math.log(max(matches, 2))


def _combined(estimates: list[Estimate], base: BaseSet) -> Floats:
    if len(estimates) == 1:
        return estimates[0].scores()
    product = np.ones(estimates[0].flow.node_count)
    for estimate, part in zip(estimates, base.parts, strict=True):
        product *= estimate.scores() ** keyword_exponent(len(part.nodes))
    return product


def _picked(
    graph: Graph, scores: Floats, types: list[str], limit: int | None, repulsion: float | None
) -> Ints:
    wanted = graph.of_types(types)
    if repulsion is not None:
        from whyrank.analytics.diverse.spread import spread_out

        return spread_out(graph, scores * wanted, limit, repulsion)
    best = largest(scores * wanted, limit)
    return best if limit else np.r_[best, np.flatnonzero(wanted & (scores == 0))]


def _spans(graph: Graph, types: list[str]) -> Ints:
    """The places of each wanted type, which the sweep order keeps together."""
    count = len(graph.schema.node_types)
    starts = graph.derived("type starts", lambda: row_starts(graph.nodes.types, count))
    codes = np.unique(graph.schema.type_codes(types)) if types else np.arange(count)
    return np.column_stack([starts[codes], starts[codes + 1]])
