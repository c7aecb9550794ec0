"""Transfer rates: how much of its authority a node passes along each kind of edge."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any, Self, TypedDict

import numpy as np

from whyrank.errors import RatesError, listed
from whyrank.graph.arrays import Floats
from whyrank.graph.schema import Channel, Direction, Schema, SchemaEdge

# (forward, backward), as published for ObjectRank by Balmin, Hristidis and Papakonstantinou.
BIBLIOGRAPHY = {
    "CITES": (0.7, 0.0),
    "BY": (0.2, 0.2),
    "HAS_EDITION": (0.3, 0.3),
    "CONTAINS": (0.3, 0.1),
}
# Lets 0.7 + 0.2 + 0.1 pass in floating point.
SLACK = 1e-9

RateChanges = Mapping[str, Mapping[str, Any]]


class RateRow(TypedDict):
    """The two rates of one schema edge."""

    source: str
    type: str
    target: str
    forward: float
    backward: float


def by_channel(rows: Iterable[RateRow]) -> dict[Channel, float]:
    directions: tuple[Direction, ...] = ("forward", "backward")
    return {
        Channel(SchemaEdge(row["source"], row["type"], row["target"]), direction): row[direction]
        for row in rows
        for direction in directions
    }


class Rates(Mapping[Channel, float]):
    """An immutable rate for every channel of a schema, known to converge.

    Get one from `graph.rates`, and vary it with `updated`.
    """

    def __init__(self, schema: Schema, values: Floats) -> None:
        self.schema = schema
        self._rates = dict(zip(schema.channels, map(float, values), strict=True))
        self._check()

    @classmethod
    def default(cls, schema: Schema) -> Self:
        """The published rates for a bibliography. Elsewhere, each type shares 1 evenly."""
        kinds = Counter(channel.giver for channel in schema.channels)
        even = np.array([1 / kinds[channel.giver] for channel in schema.channels])
        return cls.published(schema) or cls(schema, even)

    @classmethod
    def published(cls, schema: Schema) -> Self | None:
        if not all(edge.type in BIBLIOGRAPHY for edge in schema.edges):
            return None
        rates = [BIBLIOGRAPHY[c.edge.type][c.direction == "backward"] for c in schema.channels]
        try:
            return cls(schema, np.array(rates))
        except RatesError:
            return None  # The same relationship names, on a graph of another shape.

    @classmethod
    def fitted(cls, schema: Schema, known: Mapping[Channel, float]) -> Self:
        """Carry rates over to `schema`. A new channel gets its default, as far as there is room."""
        default = cls.default(schema)
        room = dict.fromkeys(schema.node_types, 1.0)
        wanted = dict.fromkeys(schema.node_types, 0.0)
        for channel in schema.channels:
            if channel in known:
                room[channel.giver] -= known[channel]
            else:
                wanted[channel.giver] += default[channel]
        scale = {t: min(1.0, max(room[t], 0.0) / wanted[t]) if wanted[t] else 0.0 for t in room}
        values = [known.get(c, default[c] * scale[c.giver]) for c in schema.channels]
        return cls(schema, np.array(values))

    def updated(self, changes: RateChanges) -> Self:
        """A copy with some `changes`, which give rates by relationship and direction.

        A key is a relationship type or a schema edge (`"Paper.CITES.Paper"`); the schema edge wins.
        On a symmetric type, a single rate sets both directions.

        >>> papers.rates.updated({"CITES": {"forward": 0.6, "backward": 0.1}}).to_list()[2]
        {'source': 'Paper', 'type': 'CITES', 'target': 'Paper', 'forward': 0.6, 'backward': 0.1}
        """
        values = dict(self._rates)
        tables = [(self._edges_named(key), key, table) for key, table in _flattened(changes)]
        for edges, key, table in sorted(tables, key=lambda item: item[1].count(".")):
            for edge in edges:
                values.update(self._read_table(edge, key, table))
        return type(self)(self.schema, np.array(list(values.values())))

    def as_array(self) -> Floats:
        """The rates in the order of `schema.channels`."""
        return np.array(list(self._rates.values()), np.float64)

    def outgoing(self) -> dict[str, float]:
        """The sum of the rates that leave each node type.

        >>> papers.rates.outgoing()["Paper"]
        1.0
        """
        return {
            node_type: math.fsum(rate for c, rate in self.items() if c.giver == node_type)
            for node_type in self.schema.node_types
        }

    def to_list(self) -> list[RateRow]:
        """One JSON object per schema edge, with its `forward` and `backward` rate.

        >>> papers.rates.to_list()[2]
        {'source': 'Paper', 'type': 'CITES', 'target': 'Paper', 'forward': 0.7, 'backward': 0.0}
        """
        rows = []
        for edge in self.schema.edges:
            forward = self[Channel(edge, "forward")]
            backward = self.get(Channel(edge, "backward"), forward)
            source, kind, target = edge
            rows.append(
                RateRow(source=source, type=kind, target=target, forward=forward, backward=backward)
            )
        return rows

    def __getitem__(self, channel: Channel) -> float:
        return self._rates[channel]

    def __iter__(self) -> Iterator[Channel]:
        return iter(self._rates)

    def __len__(self) -> int:
        return len(self._rates)

    def __repr__(self) -> str:
        return f"Rates({listed(f'{c.edge} {c.direction} {rate:.4g}' for c, rate in self.items())})"

    def _check(self) -> None:
        for channel, rate in self.items():
            if not 0 <= rate <= 1 + SLACK:
                raise RatesError(f"The rate of {channel} is {rate:g}; a rate lies between 0 and 1.")
        for node_type, total in self.outgoing().items():
            if total > 1 + SLACK:
                parts = [f"{c} {rate:.4g}" for c, rate in self.items() if c.giver == node_type]
                raise RatesError(
                    f"The rates that leave {node_type} sum to {total:.10g} ({listed(parts)}). "
                    f"Scores are only sure to converge up to 1: lower them by {total - 1:.4g}."
                )

    def _edges_named(self, key: str) -> list[SchemaEdge]:
        edges = self.schema.edges
        named = self.schema.edges_named(key)
        if not named:
            raise RatesError(
                f"The graph has no relationship type or schema edge {key!r}. "
                f"It has {listed(edges)}."
            )
        return named

    def _read_table(
        self, edge: SchemaEdge, key: str, table: Mapping[str, Any]
    ) -> dict[Channel, float]:
        given = {}
        for direction, rate in table.items():
            if direction not in ("forward", "backward"):
                raise RatesError(f"{key} sets {direction!r}; expected 'forward' or 'backward'.")
            if isinstance(rate, bool) or not isinstance(rate, Real):
                raise RatesError(f"The {direction} rate of {key} is {rate!r}, not a number.")
            given[direction] = float(rate)
        if edge.type in self.schema.symmetric and len(given) == 1:
            given = dict.fromkeys(("forward", "backward"), *given.values())
        if self.schema.has_one_channel(edge) and len(set(given.values())) > 1:
            raise RatesError(f"{edge} is symmetric and has one rate, but {key} gives it two.")
        return {c: given[c.direction] for c in self if c.edge == edge and c.direction in given}


def _flattened(
    changes: Mapping[str, Any], path: tuple[str, ...] = ()
) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """TOML nests `[Paper.CITES.Paper]`; join such keys again."""
    rates = {key: value for key, value in changes.items() if not isinstance(value, Mapping)}
    if rates and not path:
        raise RatesError(
            f"{listed(rates)}: give each relationship type a table with `forward` and `backward`."
        )
    if rates:
        yield ".".join(path), rates
    for key, value in changes.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, (*path, key))
