"""Finds the node that a person means: by id, or else by an unambiguous name."""

from collections.abc import Sequence
from typing import NamedTuple

from whyrank.errors import NodeError
from whyrank.graph.tokens import fold

SHOWN = 8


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
