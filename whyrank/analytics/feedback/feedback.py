"""Turns marks on a search's results into a better search."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, get_args

from whyrank import limits
from whyrank.analytics.authority.explain import RADIUS
from whyrank.analytics.authority.search import SearchResult, is_product, search
from whyrank.analytics.feedback import rules
from whyrank.analytics.feedback.result import Feedback
from whyrank.errors import UsageError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement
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
    """Learn from the nodes marked in a search, and search again.

    `gradient` learns the rates from this judgement and all earlier ones in the graph's profile.
    The other methods are the paper's, and use only `relevant`: `structure` raises the rates that
    carry authority to them by `adjustment` (C_f), and `content` adds `terms` words from the nodes
    on the way, by `decay` (C_d) and `expansion` (C_e). Both look `radius` (L) edges back, and
    `combine` several nodes as named. Nothing is stored until `Database.save_feedback`.
    """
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
    if method in ("content", "both") and result.settings["method"] != "objectrank2":
        raise UsageError("Content feedback weights the keywords, which only 'objectrank2' does.")

    options: dict[str, Any] = {"method": method}
    if method != "gradient":
        options |= {**factors, "radius": radius, "terms": terms, "combine": combine}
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
    if is_product(result.settings["method"], result.base):
        raise UsageError("Feedback on several keywords needs the search method 'objectrank2'.")
    arguments = ("query", "seeds", "method", "types", "damping", "k")
    shown = graph.nodes.ids.take(result.positions[:MOST_SHOWN])
    repeat = {name: result.settings[name] for name in arguments}
    return Judgement(repeat, shown, good, bad, text=result.text)


def replay(graph: Graph, judgement: Judgement) -> Feedback:
    """Apply a judgement that was made under other rates."""
    result = search(graph, **judgement.search)
    return _reformulate(replace(result, text=judgement.text), judgement)


def _reformulate(before: SearchResult, judgement: Judgement) -> Feedback:
    graph, options = before.graph, judgement.options
    profile, rates, query = graph.profile, graph.rates, before.base.keywords
    start = rates if profile.start is None else Rates.fitted(graph.schema, profile.start)
    if options["method"] == "gradient":
        from whyrank.analytics.feedback.learning import learn_rates

        rates = learn_rates(graph, [*profile.judgements, judgement], start, before.damping)
    else:
        relevant = graph.positions(judgement.relevant).tolist()
        votes = rules.votes(before, relevant, options["radius"])
        if options["method"] != "content":
            rates = rules.adjusted_rates(rates, votes, options["adjustment"], options["combine"])
        if options["method"] != "structure":
            factors = (options[name] for name in ("decay", "expansion", "terms", "combine"))
            query = rules.expanded_query(before, votes, *factors)
            judgement = replace(judgement, expanded=query)

    taught = replace(profile, start=dict(start), judgements=(*profile.judgements, judgement))
    again: dict[str, Any] = {**judgement.search, "query": query, "start": before}
    after = search(graph.with_rates(rates).with_profile(taught), **again)
    return Feedback(before, replace(after, text=before.text), judgement)
