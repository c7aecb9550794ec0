"""Accounts for a score exactly, with one backward solve and the walks that lead to the node."""

from typing import Protocol, TypeVar, overload

from whyrank import limits
from whyrank.analytics.explain.account import Account
from whyrank.analytics.explain.explanation import Explanation
from whyrank.analytics.search.result import SearchResult
from whyrank.errors import UsageError

RADIUS = 3
T_co = TypeVar("T_co", covariant=True)


class SelfExplaining(Protocol[T_co]):
    def explained(self, node: str, k: int | None) -> T_co: ...


@overload
def explain(result: SelfExplaining[T_co], node: str, *, k: int | None = ...) -> T_co: ...
@overload
def explain(
    result: SearchResult, node: str, *, versus: str | None = ..., radius: int | None = ...,
    k: int | None = ..., damped: bool = ...,
) -> Explanation: ...  # fmt: skip
def explain(
    result: SearchResult | SelfExplaining[object],
    node: str,
    *,
    versus: str | None = None,
    radius: int | None = RADIUS,
    k: int | None = 10,
    damped: bool = True,
) -> object:
    """Say why a `node` has its score in the `result` of a search, which need not list it.

    With y = e_v + d·Aᵀ·y, base node u contributes (1 − d)·s(u)·y(u) to the node's authority. Each
    part of the query splits what it adds to the score in those proportions, so they sum to it.
    Routes, paths and the explaining subgraph cover the walks of at most `radius` edges (None for no
    limit). Each list holds its `k` strongest entries, or with 0 all (but at most 1,000 paths).
    `versus` compares another node by part and by route. `damped=False` gives the edges the flows of
    the paper's Equation 10, which add up to more than the score.

    A result of `recommend` or `similar` gets a `RouteExplanation`, and takes only `k`.

    >>> whyrank.explain(whyrank.search(papers, "olap"), "Data Cube", k=2)
    <Explanation: Data Cube scores 0.08409>
     83%: cited by papers that match olap
     14%: cited by papers cited by papers that match olap
    """
    if not isinstance(result, SearchResult):
        if not hasattr(result, "explained") or versus is not None:
            raise UsageError(
                "Only a result of search, recommend or similar is explained, and only that of a "
                "search against another node."
            )
        return result.explained(node, k)
    result.require_scores()
    if result.scoring.is_product:
        raise UsageError(
            "The method 'objectrank' multiplies its keywords' scores, so they have no account by "
            "source. Explain one keyword at a time, or use 'objectrank2'."
        )
    limits.check_steps(radius, "radius")
    limit = limits.result_limit(k)
    account = Account(result, node, radius, limit)
    reach, whole = account.subgraph.reach(damped=damped), account.shares()
    return Explanation(
        *whole,
        result=result,
        notices=result.notices,
        node=account.node,
        score=account.score,
        rank=account.rank,
        reason=account.reason,
        lowered=account.lowered,
        terms=list(account.holdings.values()),
        keywords=account.keywords(),
        relationships=account.relationships(),
        versus=None if versus is None else account.versus(Account(result, versus, radius, limit)),
        damped=damped,
        subgraph=account.subgraph,
        reach=reach,
        flows=account.subgraph.flows(reach),
        account_for_parts=account.parts,
    )
