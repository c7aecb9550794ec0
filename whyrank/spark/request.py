"""The checked arguments of `spark_rank`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.request import SearchRequest


@dataclass(frozen=True)
class Request:
    folder: str
    output: str
    queries: list[str]
    search: SearchRequest  # The options of every query.
    rates: Rates | RateChanges | None
    explain: str | None
    keep: int
    columns: Mapping[str, str]
    text: Collection[str] | None
    symmetric: Collection[str]
    replace: bool
    graph: str | None
