"""Which nodes meet conditions. As in Cypher, a missing value meets no test, nor its negation."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from whyrank.errors import UsageError
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.graph import Graph
from whyrank.graph.properties.comparison import Comparison
from whyrank.graph.properties.condition import Condition, Joined, Test, parsed
from whyrank.graph.properties.values import values_of

# So many selections are kept for the next search.
_KEPT = 8


class _Verdicts(NamedTuple):
    holds: Mask
    fails: Mask


def meeting(graph: Graph, conditions: Sequence[str]) -> Mask:
    recent: list[tuple[object, Mask]] = graph.derived("selections", list)
    key = graph.properties, graph.properties.revision, tuple(conditions)
    for known, mask in list(recent):
        if known == key:
            return mask
    mask = _verdicts(graph, Joined("and", tuple(map(parsed, conditions)))).holds
    mask.flags.writeable = False
    recent[:] = [*recent, (key, mask)][-_KEPT:]
    return mask


def those_meeting(graph: Graph, condition: str, nodes: Ints) -> Ints:
    """In time that grows with these nodes, and not with the graph."""
    return nodes[_verdicts(graph, parsed(condition), nodes).holds] if len(nodes) else nodes


def _verdicts(graph: Graph, condition: Condition, nodes: Ints | None = None) -> _Verdicts:
    if isinstance(condition, Test):
        return _tested(values_of(graph, condition.property, nodes), condition)
    holds, fails = zip(*(_verdicts(graph, part, nodes) for part in condition.parts), strict=True)
    if condition.word == "not":
        return _Verdicts(fails[0], holds[0])
    if condition.word == "and":
        return _Verdicts(np.logical_and.reduce(holds), np.logical_or.reduce(fails))
    return _Verdicts(np.logical_or.reduce(holds), np.logical_and.reduce(fails))


def _tested(values: list[Any], test: Test) -> _Verdicts:
    is_missing = np.fromiter((value is None for value in values), bool, len(values))
    if test.operator == "is null":
        return _Verdicts(is_missing, ~is_missing)
    comparisons = [Comparison(test.operator, typed) for typed in test.values]

    def verdict(value: Any, _: type) -> int:
        answers = {comparison(value) for comparison in comparisons}
        return 1 if True in answers else 0 if answers == {None} else -1

    known: Callable[[Any, Any], int] = cache(verdict)  # The type tells true from 1.
    found = np.array(
        [(known if isinstance(v, Hashable) else verdict)(v, type(v)) for v in values], np.int8
    )
    if not (found.any() or is_missing.all()):
        example = values[int(is_missing.argmin())]
        raise UsageError(
            f"{test.property} has values such as {repr(example)[:60]}, which cannot be compared "
            f"with {test.values[0].text!r}."
        )
    return _Verdicts(found > 0, found < 0)
