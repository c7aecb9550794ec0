"""Queries with known right answers."""

from collections.abc import Mapping
from typing import NamedTuple


class LabelledQuery(NamedTuple):
    """It has a `text`, `seeds` or both. `grades` are by node, and those above 0 are relevant."""

    id: str
    text: str
    seeds: Mapping[str, float]
    grades: Mapping[str, float]


class PlacedSeeds(dict[str, float]):
    """Weights by node id. `notes` names the entries of their file that fit no node."""

    notes: tuple[str, ...] = ()
