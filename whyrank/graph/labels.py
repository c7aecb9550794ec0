"""Queries with known right answers."""

from collections.abc import Mapping
from typing import NamedTuple

from whyrank.errors import HasNotices, Notice


class LabelledQuery(NamedTuple):
    """It has a `text`, `seeds` or both. `grades` are by node, and those above 0 are relevant."""

    id: str
    text: str
    seeds: Mapping[str, float]
    grades: Mapping[str, float]


class PlacedSeeds(dict[str, float], HasNotices):
    """Weights by node id. The `notices` name the entries of their file that fit no node.

    With `matches_all`, a search asks for all of them unless it is told otherwise.
    """

    notices: tuple[Notice, ...] = ()
    matches_all = False
