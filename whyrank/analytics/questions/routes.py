"""The routes of up to three steps that a schema has from a node type."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.adjacency import opposite_channels
from whyrank.graph.graph import Graph

MOST_STEPS = 3
# A type with more channels than this may be many kinds of thing, of which each has a few.
_MIXED = 10
# Where there are more routes, only those over the channels that a question favours are scored.
# With one node type, each step needs a word, so few channels can matter.
_MOST_ROUTES, _FAVOURED, _MOST_OF_ONE_TYPE, _FAVOURED_OF_ONE_TYPE = 4000, 14, 600, 8


class Routes(NamedTuple):
    """A row for each, filled up with -1."""

    channels: Ints
    types: Ints  # Of its stops, from the start on.
    lengths: Ints
    ends: Ints  # The last of its types.


class RouteTable:
    def __init__(self, graph: Graph) -> None:
        schema, arcs = graph.schema, graph.adjacency
        self.givers = np.array(schema.givers, np.int64)
        self.receivers = np.array(schema.type_codes(c.receiver for c in schema.channels), np.int64)
        is_mixed = np.bincount(self.givers)[self.givers] > _MIXED
        self._follows = self.receivers[:, None] == self.givers
        if is_mixed.any():
            together = _at_one_node(arcs.first_runs, arcs.channels, len(self.givers))
            self._follows &= together[opposite_channels(schema)] | ~is_mixed
        onward = np.ones(len(self.givers))
        for _ in range(MOST_STEPS - 1):
            onward = 1 + self._follows @ onward
        self._counts = np.bincount(self.givers, onward, len(schema.node_types))
        is_one = len(schema.node_types) == 1
        self._most = _MOST_OF_ONE_TYPE if is_one else _MOST_ROUTES
        self._favoured = _FAVOURED_OF_ONE_TYPE if is_one else _FAVOURED
        self._over = lru_cache(maxsize=256)(self._built)

    @classmethod
    def of(cls, graph: Graph) -> "RouteTable":
        return graph.derived("question routes", lambda: cls(graph))

    def is_wide(self, start: int) -> bool:
        return bool(self._counts[start] > self._most)

    def from_type(self, start: int, favour: Floats | None = None) -> Routes:
        """The first has no step. A wide type needs the `favour` of each channel."""
        if favour is None:
            return self._over(start, None)
        return self._over(start, tuple(np.sort(np.argsort(-favour)[: self._favoured]).tolist()))

    def of_channels(self, start: int, channels: Ints) -> Routes:
        stops = np.where(channels >= 0, np.r_[self.receivers, -1][channels], -1)
        types, lengths = np.c_[np.full(len(channels), start), stops], (channels >= 0).sum(axis=1)
        return Routes(channels, types, lengths, types[np.arange(len(types)), lengths])

    def _built(self, start: int, favoured: tuple[int, ...] | None) -> Routes:
        numbers = np.arange(len(self.givers))
        allowed = np.isin(numbers, numbers if favoured is None else favoured)
        rows, found = np.full((1, MOST_STEPS), -1), []
        for step in range(MOST_STEPS):
            found.append(rows)
            possible = self._follows[rows[:, step - 1]] if step else self.givers[None] == start
            which, channels = np.nonzero(possible & allowed)
            rows = rows[which]
            rows[:, step] = channels
        return self.of_channels(start, np.vstack([*found, rows]))


@kernel
def _at_one_node(first_runs: Ints, channels: Ints, count: int) -> Mask:
    """For two channels, whether some node has arcs in both."""
    together = np.zeros((count, count), np.bool_)
    for place in range(len(first_runs) - 1):
        own = channels[first_runs[place] : first_runs[place + 1]]
        for one in own:
            for other in own:
                together[one, other] = True
    return together
