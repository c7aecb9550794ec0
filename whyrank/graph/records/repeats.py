"""Rows that repeat one edge become one, which keeps what each analysis needs, in any row order."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import reduce
from math import fsum, inf
from operator import or_
from typing import Any, NamedTuple

from whyrank.graph.records.batches import Layout, Properties
from whyrank.graph.records.edge_values import as_weight

# The ending of a property that lists the numbers of all the rows.
EACH = "_each"


class Repeat(NamedTuple):
    """`source` tells the two ways apart in which a symmetric edge can be listed."""

    source: int
    probability: float
    properties: Properties
    overrides: bool


def merged(rows: Sequence[Repeat], layout: Layout) -> tuple[float, Properties]:
    """The most probable row has the last word, unless a later one `overrides` it."""
    ranked = list(rows) if any(row.overrides for row in rows) else sorted(rows, key=_rank)
    given = [row.probability for row in ranked if row.probability == row.probability]
    properties: Properties = reduce(or_, (row.properties for row in ranked), {})
    for name in () if ranked[-1].overrides else list(properties):
        if name in layout.edge_text:
            properties[name] = _all_words([row.properties.get(name) for row in ranked])
        elif len(numbers := _each_number(rows, name)) > 1:
            properties[name + EACH] = numbers
    if layout.weight and (total := _total_weight(rows, layout.weight)) is not None:
        properties[layout.weight] = total
    return given[-1] if given else rows[0].probability, properties


def _rank(row: Repeat) -> tuple[float, str]:
    chance = row.probability if row.probability == row.probability else -1
    return chance, repr(sorted(row.properties.items()))


def _all_words(values: list[Any]) -> Any:
    texts = sorted({value for value in values if isinstance(value, str)})
    return "; ".join(texts) if texts else next(v for v in values[::-1] if v is not None)


def _each_number(rows: Sequence[Repeat], name: str) -> list[float]:
    """A symmetric edge that is listed from both ends gives its number once."""
    by_source = defaultdict[int, Counter[float]](Counter)
    for row in rows:
        value: Any = row.properties.get(name)
        if type(value) in (int, float) and abs(value) < inf:
            by_source[row.source][float(value)] += 1
    return sorted(reduce(or_, by_source.values(), Counter[float]()).elements())


def _total_weight(rows: Sequence[Repeat], name: str) -> float | None:
    """Weights add up, as parallel edges' do. Listing an edge from both ends counts it once."""
    by_source = defaultdict(list)
    for row in rows:
        if 0 <= (weight := as_weight(row.properties.get(name))) < inf:
            by_source[row.source].append(weight)
    return max(map(fsum, by_source.values()), default=None)
