"""A schema's relationship types as words, and which way a word leads along one."""

from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.language.words import PREPOSITIONS, is_past, is_plural, name_words
from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.adjacency import opposite_channels
from whyrank.graph.graph import Graph
from whyrank.graph.hierarchy import narrowing_channels
from whyrank.graph.schema import is_people


class Relationship(NamedTuple):
    """One that joins a node type to itself comes once for each direction: `is_reverse` or not."""

    name: str
    is_reverse: bool | None
    words: tuple[str, ...]
    sentence: str
    ends: tuple[int, ...]  # The codes of the node types of its first schema edge.
    doers: int | None  # The type of the people that it joins to something else.
    size: int
    fan_outs: tuple[float, ...]  # The mean edges of a node that has any: out, and in.

    @property
    def preposition(self) -> str:
        return self.words[-1] if self.words and self.words[-1] in PREPOSITIONS else ""

    @property
    def verb(self) -> str:
        """Its first word, if that looks like one."""
        first = self.words[0] if self.words else ""
        return first if first != "has" and (is_past(first) or is_plural(first)) else ""

    def direction(
        self, word: str, particle: str, is_noun: bool, is_stem: bool
    ) -> tuple[bool, bool]:
        """Whether it leads against the edges from its object or owner, and if that is sure."""
        ending, spellings = self.preposition, [each.removesuffix("s") for each in self.words]
        is_derived = is_stem and word.removesuffix("s") not in spellings  # As "follower" is.
        if not is_noun or is_derived or ending == "of":
            # Who manages Ann is whom she works for: a preposition turns a verb around.
            is_other_shape = bool(particle) != (ending not in ("", "by"))
            is_converse = bool(self.verb) and not is_stem and ending != "of" and is_other_shape
            is_open = is_noun and word.endswith(("ion", "ions"))  # Citations go either way.
            return (ending != "by") != is_converse, is_stem and not is_open
        forward, backward = self.fan_outs
        is_uneven = max(forward, backward) > 1.5 * min(forward, backward)
        if ending or (self.verb and not is_stem and is_uneven):
            # One has a manager, and many reports.
            return (backward > forward) == is_plural(word), False
        return False, is_stem


def relationships(graph: Graph) -> tuple[list[Relationship], Ints]:
    """With the number of each channel's."""
    schema, arcs = graph.schema, graph.adjacency
    opposite, narrowing = opposite_channels(schema), narrowing_channels(schema)
    of_one_type = {edge.type for edge in schema.edges if edge.source == edge.target}
    of_one_type -= schema.symmetric
    keys = [
        (edge.type, direction == "backward" if edge.type in of_one_type else None)
        for edge, direction in schema.channels
    ]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    by_channel, found = np.array([numbers[key] for key in keys], np.int64), []
    sizes = np.bincount(by_channel[arcs.channels], np.diff(arcs.first_arcs), len(numbers))
    fan_outs = sizes / np.maximum(np.bincount(by_channel[arcs.channels], None, len(numbers)), 1)
    for key, number in numbers.items():
        edge, direction = schema.channels[own := keys.index(key)]
        forward, backward = (
            (opposite[own], own) if direction == "backward" else (own, opposite[own])
        )
        words = ("kind", "of") if narrowing[backward] else name_words(edge.type)
        ends = edge.source, edge.target
        people = schema.type_codes(filter(is_people, ends))
        found.append(
            Relationship(
                *key, words, " ".join([*name_words(edge.source), *words, *name_words(edge.target)]),
                tuple(schema.type_codes(ends)), people[0] if len(people) == 1 else None,
                max(int(sizes[number]), 1), tuple(fan_outs[by_channel[[forward, backward]]]),
            )
        )  # fmt: skip
    return found, by_channel
