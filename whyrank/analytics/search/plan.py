"""From the arguments of a search to its goal, and from what was found to its result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from whyrank.analytics.diverse.greedy import check_repulsion
from whyrank.analytics.search import formulas
from whyrank.analytics.search.base_set import NOBODY, BaseSet, base_set, check_method
from whyrank.analytics.search.goal import Goal
from whyrank.analytics.search.marks.scoring import MarkedScoring
from whyrank.analytics.search.marks.weighing import with_marks
from whyrank.analytics.search.product import Product, evenly_by_keyword
from whyrank.analytics.search.proof import Best
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.search.seeds import Seeds, as_seeds
from whyrank.analytics.shared.solver.approximation import Approximation
from whyrank.analytics.shared.solver.flow import DAMPING, check_damping, check_tolerance
from whyrank.errors import WhyrankError, listed
from whyrank.graph.arrays import Mask
from whyrank.graph.graph import Graph
from whyrank.graph.profile import query_key
from whyrank.graph.properties.selection import meeting
from whyrank.graph.properties.values import spelled
from whyrank.graph.ranking import result_limit
from whyrank.graph.rates import RateRow
from whyrank.graph.settings import Settings
from whyrank.graph.text.reading import Match, Reading
from whyrank.graph.text.syntax import Query, encodable

NO_EDGES = "The graph has no edges, so no authority could flow. Only the text ranks the nodes."


class Plan(NamedTuple):
    """One query, read and ready to be solved. If it could not be read, `error` says why."""

    goal: Goal
    query: Query | None
    notes: list[str]
    error: WhyrankError | None = None


@dataclass(frozen=True, eq=False)
class Searcher:
    """The arguments of `search`, less the query and the seeds."""

    graph: Graph
    k: int
    types: list[str]
    method: str
    match: Match | None
    damping: float | None = None
    tolerance: float | None = None
    repulsion: float | None = None  # None for a search that is not diverse.
    where: Sequence[str] = ()
    show: Sequence[str] = ()

    def __post_init__(self) -> None:
        result_limit(self.k)
        self.graph.schema.type_codes(self.types)
        check_method(self.method, self.match)
        if self.tolerance is not None:
            check_tolerance(self.tolerance)
        if self.damping is not None:
            check_damping(self.damping)
        if self.repulsion is not None:
            check_repulsion(self.repulsion)
        for name in self.show:
            spelled(self.graph, name)
        _ = self._selected

    def plan(self, query: Query | None, seeds: Seeds | None) -> Plan:
        query = encodable(query) if isinstance(query, str) else query
        seeds = as_seeds(seeds)
        is_expandable = self.method in ("auto", "objectrank2")
        expansion = (
            self.graph.profile.expansion(t) if (t := _text(query)) and is_expandable else None
        )
        how = self.method, self.match, self.damping, expansion
        scoring = scoring_for(self.graph, query, seeds, *how)
        notes = list(scoring.base.notes)
        if expansion:
            notes.append(
                f"Earlier feedback expands this query to: {listed(scoring.base.keywords)}."
            )
        if self.graph.profile.judgements and not isinstance(scoring, Product):
            marks = self.graph.profile.marks(query_key(query or None, scoring.base.seeds))
            if gone := [id_ for id_ in chain(*marks) if self.graph.nodes.ids.find(id_) is None]:
                notes.append(f"Marked, but gone from this graph or changed: {listed(gone, 3)}.")
            if marks.relevant or marks.irrelevant:
                scoring = with_marks(scoring, marks, self._goal(scoring).listed)
        if isinstance(scoring, MarkedScoring):
            counts = len(scoring.effects.relevant), len(scoring.effects.irrelevant)
            notes.append(
                "Your marks shape this ranking: {} relevant, {} irrelevant.".format(*counts)
            )
        if not self.graph.edge_count:
            notes.append(NO_EDGES)
        return Plan(self._goal(scoring), query, notes)

    def failed(self, query: Query | None, error: WhyrankError) -> Plan:
        nothing = BaseSet(self.graph, Reading(match=self.match or "any"), [], {}, NOBODY.nodes, [])
        scoring = Scoring(self.graph, nothing, DAMPING if self.damping is None else self.damping)
        return Plan(self._goal(scoring), query, [str(error)], error)

    def result(
        self, plan: Plan, best: Best, sweeps: int, solves: Sequence[Approximation] = ()
    ) -> SearchResult:
        graph, (goal, query, notes, error) = self.graph, plan
        base, text = goal.scoring.base, _text(query)
        if not (len(best[0]) or error):
            notes = [*notes, self._why_empty(goal)]
        settings: Settings = {
            "method": self.method,
            "text": text,
            "query": base.keywords,
            "seeds": base.seeds,
            "match": base.outline.match,
            "k": self.k,
            "types": goal.types,
            "damping": goal.scoring.damping,
            "tolerance": self.tolerance,
            "rates": [row.copy() for row in self._rates],
            "profile": graph.profile.name,
            "graph_size": [graph.node_count, graph.edge_count],
        }
        if self.repulsion is not None:
            settings |= {"diverse": True, "repulsion": self.repulsion}
        if self.where:
            settings["where"] = list(self.where)
        if self.show:
            settings["show"] = list(self.show)
        found = SearchResult(
            graph, best[0], best[1], settings, tuple(notes), goal, sweeps, list(solves), query,
            self.match, text,
        )  # fmt: skip
        _ = found.shown  # The source may be closed by the time that someone looks.
        return found

    def _why_empty(self, goal: Goal) -> str:
        node = " ".join(filter(None, [listed(goal.types), "node"]))
        if not self.where:
            return f"No authority reaches a {node}."
        conditions = " and ".join(self.where)
        if goal.listed.any():
            return f"No authority reaches a {node} where {conditions}."
        return f"There is no {node} where {conditions}."

    @cached_property
    def _selected(self) -> Mask | None:
        return meeting(self.graph, self.where) if self.where else None

    @cached_property
    def _rates(self) -> list[RateRow]:
        return self.graph.rates.to_list()

    def _goal(self, scoring: Scoring) -> Goal:
        types = list(self.types or scoring.base.outline.types)
        return Goal(scoring, types, self.k or None, self.tolerance, self.repulsion, self._selected)


def as_list(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _text(query: Query | None) -> str | None:
    return query if isinstance(query, str) and query else None


def scoring_for(
    graph: Graph,
    query: Query | None,
    seeds: Seeds | None,
    method: str,
    match: Match | None = None,
    damping: float | None = None,
    expansion: Mapping[str, float] | None = None,
) -> Scoring:
    base = base_set(graph, query, seeds, method, match, expansion)
    tuning = graph.profile.tuning if method == "auto" else formulas.UNTRAINED
    damping = formulas.damping_for(base.outline, damping, tuning)
    if method != "objectrank":
        return Scoring(graph, base, damping)
    base = evenly_by_keyword(base)
    return (Product if len(base.parts) > 1 else Scoring)(graph, base, damping)
