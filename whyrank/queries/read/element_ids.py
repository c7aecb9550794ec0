"""Neo4j's element ids of a few nodes, again and again, without a scan each time."""

import threading
from collections.abc import Collection
from typing import NamedTuple

from whyrank.graph.arrays.strings import Strings
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.node_lookup import element_ids

_CONFIRM = (
    "UNWIND $pairs AS pair MATCH (node) WHERE elementId(node) = pair[1] "
    "AND node:@graph AND pair[0] IN [@id(node), pair[1]] RETURN collect(pair) AS pairs"
)


class _Seen(NamedTuple):
    """The sorted `ids` with their `elements` as one scan found them, and `later` findings."""

    version: str
    ids: Strings
    elements: Strings
    later: dict[str, str]

    def guess(self, id_: str) -> str | None:
        at = self.ids.find(id_)
        return self.later.get(id_, None if at is None else self.elements[at])


class ElementIds:
    """A loaded graph has an index. An attached one may have none, so it is scanned once.

    Neo4j reuses element ids, so each that is remembered is confirmed before it is given out.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection, self._scanning = connection, threading.Lock()
        self._seen: dict[str, _Seen] = {}

    def of(self, entry: Entry, ids: Collection[str]) -> dict[str, str]:
        if not (entry.attachment and ids):
            return element_ids(self._connection, entry, ids)
        seen = self._scanned(entry)
        guesses = [[id_, seen.guess(id_)] for id_ in ids]
        found = dict(self._connection.run(entry.rendered(_CONFIRM), pairs=guesses)[0]["pairs"])
        if others := set(ids) - set(found):
            seen.later.update(later := element_ids(self._connection, entry, others))
            found |= later
        return found

    def _scanned(self, entry: Entry) -> _Seen:
        with self._scanning:
            if not (seen := self._seen.get(entry.name)) or seen.version != entry.version:
                found = element_ids(self._connection, entry)
                ids = sorted(found)
                columns = Strings.of(ids), Strings.of(map(found.__getitem__, ids))
                seen = self._seen[entry.name] = _Seen(entry.version, *columns, {})
            return seen
