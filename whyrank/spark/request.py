"""The checked arguments of `spark_rank`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.text.reading import Match


@dataclass(frozen=True)
class Request:
    folder: str
    output: str
    queries: list[str]
    method: str
    rates: Rates | RateChanges | None
    match: Match | None
    damping: float | None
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
