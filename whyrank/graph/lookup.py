"""Finds the node that a person means: by id, or else by an unambiguous name."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from whyrank.errors import NodeError
from whyrank.graph.arrays.columns import Nodes
from whyrank.graph.text.tokens import fold, normal

SHOWN = 8
_MOST_COMPLETIONS = 5000


class Node(NamedTuple):
    """A node as results show it."""

    id: str
    type: str
    name: str

    def __str__(self) -> str:
        return f"{self.id} ({self.type}{'' if self.name == self.id else f': {self.name}'})"


def reference_in(given: object) -> str:
    """A row of a result stands for its node."""
    return str(getattr(given, "id", given) if isinstance(given, tuple) else given)


def references_in(given: object) -> list[str]:
    """For one node, or for many."""
    is_one = isinstance(given, str) or (isinstance(given, tuple) and hasattr(given, "id"))
    return list(map(reference_in, given if isinstance(given, Iterable) and not is_one else [given]))


def position_of(
    reference: str, nodes: Nodes, node_types: Sequence[str], by_old_id: Callable[[str], int | None]
) -> int:
    if (found := nodes.ids.find(reference)) is not None:
        return found
    if len(named := nodes.names.equal_to(reference)) == 1:
        return int(named[0])
    if (found := by_old_id(reference)) is not None:
        return found
    types = [node_types[code] for code in nodes.types.tolist()]
    return find_by_name(reference, list(nodes.ids), types, list(nodes.names))


def find_by_name(
    reference: str, ids: Sequence[str], types: Sequence[str], names: Sequence[str]
) -> int:
    """The position of the one node that `reference` names. An exact spelling wins."""
    wanted = _loose(reference)
    matches = (
        [i for i, name in enumerate(names) if name == reference]
        or [i for i, name in enumerate(names) if _loose(name) == wanted]
        or [i for i, node_id in enumerate(ids) if normal(node_id) == wanted]
    )
    if len(matches) == 1:
        return matches[0]
    if matches:
        problem = f"{len(matches):,} nodes are named {reference!r}. Give one of their ids:"
    else:
        matches = _nearest(reference, ids, names)
        problem = f"No node has the id or name {reference!r}." + (
            " The nearest are:" if matches else ""
        )
    lines = [f"  {Node(ids[i], types[i], names[i])}" for i in matches[:SHOWN]]
    raise NodeError("\n".join([problem, *lines]))


class Completer:
    """Suggests nodes for the beginning of a name."""

    def __init__(self, nodes: Nodes) -> None:
        names = [fold(name).replace("\n", " ") for name in nodes.names]
        self._ids, self._names = nodes.ids, "\n" + "\n".join(names)
        self._starts: list[int] = np.cumsum([1] + [len(name) + 1 for name in names]).tolist()

    def completions(self, text: str, most: int) -> list[int]:
        """The node with this id, then those whose name begins with the text, or holds it."""
        starts, wanted, found = self._starts, fold(text).replace("\n", " "), [self._ids.find(text)]
        for needle, skip in ((f"\n{wanted}", 1), (wanted, 0)):
            places = islice(re.finditer(re.escape(needle), self._names), _MOST_COMPLETIONS)
            nodes = {bisect_right(starts, place.start() + skip) - 1 for place in places}
            found += sorted(nodes, key=lambda node: (starts[node + 1] - starts[node], node))[:most]
        return [node for node in dict.fromkeys(found) if node is not None and node >= 0][:most]


def _loose(name: str) -> str:
    # DBLP ends its titles with a full stop that nobody types.
    return normal(name).strip().removesuffix(".")


def _nearest(reference: str, ids: Sequence[str], names: Sequence[str]) -> list[int]:
    from rapidfuzz import fuzz, process

    wanted, likeness = fold(reference), dict[int, float]()
    for column in (names, ids):
        folded = [fold(text) for text in column]
        similar = process.extract(wanted, folded, scorer=fuzz.ratio, score_cutoff=65, limit=SHOWN)
        found = [(position, score) for _, score, position in similar]
        found += [
            (position, 80 + 20 * len(wanted) / len(text))
            for position, text in enumerate(folded)
            if wanted and wanted in text
        ]
        for position, score in found:
            likeness[position] = max(score, likeness.get(position, 0))
    return sorted(likeness, key=lambda position: (-likeness[position], ids[position]))
