"""Finds the node that a person means: by id, or else by an unambiguous name."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank.errors import NodeError
from whyrank.graph.tokens import fold

if TYPE_CHECKING:
    from whyrank.graph.graph import Graph

SHOWN = 8
_MOST_COMPLETIONS = 5000


class Node(NamedTuple):
    """A node as results show it."""

    id: str
    type: str
    name: str

    def __str__(self) -> str:
        return f"{self.id} ({self.type}{'' if self.name == self.id else f': {self.name}'})"


def find_by_name(
    reference: str, ids: Sequence[str], types: Sequence[str], names: Sequence[str]
) -> int:
    """The position of the one node that `reference` names. An exact spelling wins."""
    wanted = _loose(reference)
    matches = (
        [i for i, name in enumerate(names) if name == reference]
        or [i for i, name in enumerate(names) if _loose(name) == wanted]
        or [i for i, node_id in enumerate(ids) if fold(node_id) == wanted]
    )
    if len(matches) == 1:
        return matches[0]
    if matches:
        problem = f"{len(matches):,} nodes are named {reference!r}. Give one of their ids:"
    else:
        matches = _nearest(reference, ids, names)
        problem = f"No node has the id or name {reference!r}." + " The nearest are:" * bool(matches)
    lines = [f"  {Node(ids[i], types[i], names[i])}" for i in matches[:SHOWN]]
    raise NodeError("\n".join([problem, *lines]))


def completions(graph: "Graph", text: str, most: int) -> list[int]:
    """The node with this id, then those whose name begins with the text, or holds it."""

    def folded_names() -> tuple[str, list[int]]:
        names = [fold(name).replace("\n", " ") for name in graph.nodes.names]
        return "\n" + "\n".join(names), np.cumsum([1] + [len(name) + 1 for name in names]).tolist()

    names, starts = graph.derived("folded names", folded_names)
    wanted, found = fold(text).replace("\n", " "), [graph.nodes.ids.find(text)]
    for needle, skip in ((f"\n{wanted}", 1), (wanted, 0)):
        places = islice(re.finditer(re.escape(needle), names), _MOST_COMPLETIONS)
        nodes = {bisect_right(starts, place.start() + skip) - 1 for place in places}
        found += sorted(nodes, key=lambda node: (starts[node + 1] - starts[node], node))[:most]
    return [node for node in dict.fromkeys(found) if node is not None and node >= 0][:most]


def _loose(name: str) -> str:
    # DBLP ends its titles with a full stop that nobody types.
    return fold(name).strip().removesuffix(".")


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
