"""`spark_rank`, which imports Spark only when it is called."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from whyrank.analytics.authority.flow import DAMPING, check_damping, check_tolerance
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Hit, Ranking, result_limit
from whyrank.graph.rates import RateChanges, Rates
from whyrank.spark.session import session_for

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


@dataclass(frozen=True)
class Account:
    """A node's score, and the base nodes that contribute most, each with its part as `score`."""

    node: str
    score: float
    sources: list[Hit]

    @property
    def remainder(self) -> float:
        return max(self.score - sum(source.score for source in self.sources), 0.0)


@dataclass(frozen=True, eq=False)
class SparkResult:
    """By query: the best nodes, and the account that was asked for. `part` is what `keep` kept."""

    rankings: dict[str, Ranking]
    accounts: dict[str, Account]
    part: Graph | None
    sweeps: int

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        queries = []
        for query, ranking in self.rankings.items():
            account = self.accounts.get(query)
            explained = account and {
                "node": account.node,
                "score": account.score,
                "sources": [
                    {"id": id_, "type": kind, "name": name, "contribution": share}
                    for id_, kind, name, share in account.sources
                ],
                "remainder": account.remainder,
            }
            queries.append({"query": query, **ranking.to_dict(), "account": explained})
        return {"queries": queries, "sweeps": self.sweeps}


@dataclass(frozen=True)
class Request:
    folder: str
    output: str
    queries: list[str]
    method: str
    rates: Rates | RateChanges | None
    damping: float
    tolerance: float
    k: int
    types: list[str]
    explain: str | None
    keep: int
    columns: Mapping[str, str]
    text: Collection[str] | None
    symmetric: Collection[str]
    replace: bool
    graph: str | None


def spark_rank(
    folder: str | os.PathLike[str],
    queries: str | Iterable[str] = (),
    *,
    output: str | os.PathLike[str],
    master: str | SparkSession | None = None,
    method: Literal["objectrank2", "global"] = "objectrank2",
    rates: Rates | RateChanges | None = None,
    damping: float = DAMPING,
    tolerance: float = 1e-6,
    k: int = 10,
    types: str | Iterable[str] | None = None,
    explain: str | None = None,
    keep: int = 0,
    columns: Mapping[str, str] | None = None,
    text: Collection[str] | None = None,
    symmetric: Collection[str] = (),
    replace: bool = False,
    graph: str | None = None,
) -> SparkResult:
    """`search`, on the Parquet tables `nodes` and `edges` in `folder`, for many queries at once.

    Every positive score goes to `output` as Parquet, in the columns query, id and score, with an
    L1 error of at most `tolerance`. `master` is a URL or a session. `explain` is the id of a node
    to account for, and `keep` the number of each query's best nodes to return as a graph. `graph`
    names the stored graph that `Database.write` is to write the rankings to. `columns`, `text` and
    `symmetric` are those of `read`.
    """
    asked = [queries] if isinstance(queries, str) else list(dict.fromkeys(queries))
    check_damping(damping)
    if method not in ("objectrank2", "global"):
        raise UsageError(f"On Spark the method is 'objectrank2' or 'global', not {method!r}.")
    if bool(asked) == (method == "global"):
        raise UsageError("Give either queries or the method 'global'.")
    check_tolerance(tolerance)
    if not result_limit(k) or keep < 0:
        raise UsageError(
            "k must be above 0, and keep cannot be below. All scores go to the output."
        )
    request = Request(
        _absolute(folder), _absolute(output), asked, method, rates, damping, tolerance, k,
        [types] if isinstance(types, str) else list(types or ()), explain, keep, columns or {},
        text, symmetric, replace, graph,
    )  # fmt: skip
    with session_for(master) as spark:
        from whyrank.spark.run import run

        return run(spark, request)


def _absolute(place: str | os.PathLike[str]) -> str:
    """Executors have working folders of their own."""
    return str(place) if "://" in str(place) else os.path.abspath(place)  # noqa: PTH100
