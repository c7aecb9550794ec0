"""Turns marks on a search's results into a better search."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, get_args

from whyrank import limits
from whyrank.analytics.explain.explain import RADIUS
from whyrank.analytics.feedback import rules
from whyrank.analytics.feedback.learning import learn_rates
from whyrank.analytics.feedback.result import Feedback
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.search import answer
from whyrank.errors import UsageError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.profile import FeedbackOptions, Judgement
from whyrank.graph.rates import Rates

Method = Literal["gradient", "structure", "content", "both"]
# With k=0 every node is returned, but nobody has looked at them all.
MOST_SHOWN = 200


def feedback(
    result: SearchResult,
    relevant: str | Iterable[str] = (),
    irrelevant: str | Iterable[str] = (),
    *,
    method: Method = "gradient",
    decay: float = 0.5,
    expansion: float = 0.5,
    adjustment: float = 0.5,
    radius: int | None = RADIUS,
    terms: int = 5,
    combine: Literal["sum", "min", "max", "mean"] = "sum",
) -> Feedback:
    """Learn from the nodes marked `relevant` or `irrelevant` in a `result`, and search again.

    Under the `method` "gradient", the marks shape this query at once: relevant nodes lead,
    irrelevant ones leave, and nodes like them follow. The rates, which other queries use too, move
    as far as the marks on the profile's latest queries bear out.

    The other methods are the paper's, and use only `relevant`: "structure" raises the
    rates that carry authority to them by `adjustment` (C_f), and "content" adds `terms` words from
    the nodes on the way, by `decay` (C_d) and `expansion` (C_e). Both look `radius` (L) edges back,
    and `combine` several nodes as named. Nothing is stored until `Database.save_feedback`.

    >>> hits = whyrank.search(papers, "olap")
    >>> list(whyrank.feedback(hits, "P4", method="content", terms=2).query)
    ['olap', 'cubes', 'data']
    """
    result.require_scores()
    judgement = judge(result, relevant, irrelevant)
    factors = {"decay": decay, "expansion": expansion, "adjustment": adjustment}
    if method not in get_args(Method):
        raise UsageError(f"There is no method {method!r}. There are: {listed(get_args(Method))}.")
    if combine not in rules.COMBINE:
        raise UsageError(f"Nodes combine by {listed(rules.COMBINE)}, not by {combine!r}.")
    for name, factor in factors.items():
        if not 0 <= factor <= 1:
            raise UsageError(f"The {name} is {factor}; it must lie between 0 and 1.")
    limits.check_steps(radius, "radius")
    if terms < 0:
        raise UsageError("The number of terms cannot be negative.")
    if method != "gradient" and (judgement.irrelevant or not judgement.relevant):
        raise UsageError(f"The method {method!r} uses only relevant nodes. Use 'gradient'.")
    if method in ("content", "both") and result.request.method not in ("auto", "objectrank2"):
        raise UsageError("Content feedback weights keywords, as only 'auto' and 'objectrank2' do.")
    if method in ("content", "both") and result.base.question:
        raise UsageError(
            "Content feedback adds keywords, and this query is read as a question. "
            "Use 'gradient' or 'structure'."
        )

    options = FeedbackOptions(method=method)
    if method != "gradient":
        options |= FeedbackOptions(
            decay=decay,
            expansion=expansion,
            adjustment=adjustment,
            radius=radius,
            terms=terms,
            combine=combine,
        )
        judgement = replace(judgement, pinned=None)
    return _reformulate(result, replace(judgement, options=options))


def judge(
    result: SearchResult, relevant: str | Iterable[str], irrelevant: str | Iterable[str] = ()
) -> Judgement:
    graph = result.graph
    good, bad = (graph.nodes.ids.take(graph.positions(nodes)) for nodes in (relevant, irrelevant))
    if not (good or bad):
        raise UsageError("Mark at least one node as relevant or irrelevant.")
    if both := sorted(set(good) & set(bad)):
        raise UsageError(f"{listed(both)} cannot be both relevant and irrelevant.")
    if result.scoring.is_product:
        raise UsageError("Feedback on several keywords needs the method 'auto' or 'objectrank2'.")
    shown = graph.nodes.ids.take(result.seen[:MOST_SHOWN])
    repeat = replace(
        result.request, seeds=result.base.seeds, types=result.plan.types, damping=result.damping,
        not_through=tuple(result.settings.get("not_through", ())),
    )  # fmt: skip
    return Judgement(repeat, shown, good, bad, text=repeat.text, pinned=_by_rank(result, good))


def replay(graph: Graph, judgement: Judgement) -> Feedback:
    """Apply a judgement that was made under other rates."""
    return _reformulate(answer(graph, judgement.search), judgement)


def _by_rank(result: SearchResult, ids: list[str]) -> list[str]:
    """Those that the result lists come first, in its order."""

    def rank(id_: str) -> tuple[int, float]:
        node = result.graph.position(id_)
        return (
            (0, place)
            if (place := result.place_of(node))
            else (1, result.rank_of(node) or math.inf)
        )

    return sorted(ids, key=rank)


def _reformulate(before: SearchResult, judgement: Judgement) -> Feedback:
    graph, options = before.graph, judgement.options
    profile, rates = graph.profile, graph.rates
    start = rates if profile.start is None else Rates.fitted(graph.schema, profile.start)
    if options["method"] == "gradient":
        if profile.judgements and profile.judgements[-1].pinned is None:
            start = rates  # What other rules have taught lives on in the rates alone.
        queries = replace(profile, judgements=(*profile.judgements, judgement)).marked_queries
        rates = learn_rates(graph, list(queries.values()), start)
    else:
        relevant = graph.positions(judgement.relevant).tolist()
        votes = rules.votes(before, relevant, options["radius"])
        if options["method"] != "content":
            rates = rules.adjusted_rates(rates, votes, options["adjustment"], options["combine"])
        if options["method"] != "structure":
            factors = options["decay"], options["expansion"], options["terms"], options["combine"]
            query = rules.expanded_query(before, votes, *factors)
            judgement = replace(judgement, expanded=query)

    taught = replace(profile, start=dict(start), judgements=(*profile.judgements, judgement))
    # The relevant nodes are now on the first page.
    again = replace(judgement.search, offset=0)
    if judgement.expanded and not judgement.text:  # The profile expands only a query that is text.
        method = "objectrank2" if before.base.reading.is_linear else again.method
        again = replace(again, query=judgement.expanded, method=method)
    warm = None if options["method"] == "gradient" else before
    after = answer(graph.with_rates(rates).with_profile(taught), again, warm)
    return Feedback(before, after, judgement)
