"""Transfer rates in the catalog. Every change is a new `_WhyrankRates` version of a profile."""

import json
from typing import NamedTuple

from whyrank.graph.rates import Rates
from whyrank.graph.schema import Channel, Schema, SchemaEdge
from whyrank.queries import catalog
from whyrank.queries.connection import Connection
from whyrank.queries.side_writes import SideWrites

DEFAULT_PROFILE = "default"


class RatesVersion(NamedTuple):
    """`values` is empty where the version is a reset to the defaults."""

    version: int
    saved_at: str
    note: str
    values: dict[Channel, float]

    def rates(self, schema: Schema) -> Rates:
        return Rates.fitted(schema, self.values)


def history(connection: Connection, graph: str, profile: str) -> list[RatesVersion]:
    """A profile's versions, oldest first."""
    rows = connection.run(
        "MATCH (r:_WhyrankRates {graph: $graph, profile: $profile}) "
        "RETURN r.version AS version, r.saved_at AS saved_at, r.note AS note, r.rates AS rates "
        "ORDER BY version",
        graph=graph,
        profile=profile,
    )
    return [RatesVersion(r["version"], r["saved_at"], r["note"], _parse(r["rates"])) for r in rows]


def save(writes: SideWrites, profile: str, rates: Rates | None, note: str) -> int:
    rows = writes.run(
        "OPTIONAL MATCH (old:_WhyrankRates {graph: $graph, profile: $profile}) "
        "WITH coalesce(max(old.version), 0) + 1 AS version "
        "CREATE (:_WhyrankRates {graph: $graph, profile: $profile, version: version, "
        "rates: $rates, note: $note, saved_at: $now}) RETURN version",
        graph=writes.entry.name,
        profile=profile,
        rates=json.dumps(rates.to_list() if rates else []),
        note=note,
        now=catalog.now(),
    )
    return int(rows[0]["version"])


def _parse(text: str) -> dict[Channel, float]:
    values = {}
    for row in json.loads(text):
        edge = SchemaEdge(row["source"], row["type"], row["target"])
        values[Channel(edge, "forward")] = row["forward"]
        values[Channel(edge, "backward")] = row["backward"]
    return values
