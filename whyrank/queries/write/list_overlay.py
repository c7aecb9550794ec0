"""Stores a list for each of many nodes, as relationships that leave the node.

They are too many for one transaction. So each node's old list gives way to its new one at once,
and the overlay is not `complete` until no old one is left.
"""

import json
import secrets
from collections.abc import Sequence
from typing import Any, NamedTuple

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.graph.settings import Settings
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import OVERLAY_TYPES
from whyrank.queries.connection import CHANGES, Statement, in_batches
from whyrank.queries.read.node_lookup import element_ids
from whyrank.queries.write.result_writes import ResultWrites
from whyrank.queries.write.write_back import OVERLAY_RECORD, check_overlay_name, match_node

_KIND = "_WHYRANK_PREDICTED"
# It matches nothing once another write of the name has begun, or the graph is dropped.
_OURS = "MATCH (o:_WhyrankOverlay {graph: $graph, name: $name, generation: $generation})"
# Compared as lists, so that the planner does not read the whole index of names for each node.
_REMOVE = f"""
{_OURS} UNWIND $rows AS row MATCH (node) WHERE elementId(node) = row
MATCH (node)-[old:{_KIND}]->() WHERE [old.graph, old.name] = [$graph, $name] DELETE old
"""


class NodeList(NamedTuple):
    """All its edges have the properties `shared`. Nodes are ids, and the best comes first."""

    node: str
    shared: dict[str, str]
    ids: list[str]
    scores: list[float]
    reasons: list[str]


class ListOverlay:
    """`edges` counts those written so far."""

    def __init__(self, writes: ResultWrites, name: str, settings: Settings) -> None:
        check_overlay_name(name)
        self._writes, self._settings, self.edges = writes, settings, 0
        self._keys = {"graph": writes.entry.name, "name": name, "generation": secrets.token_hex(3)}
        self._has_begun = False

    def add(self, lists: Sequence[NodeList], without: set[str]) -> None:
        """Nodes that are gone, or among `without`, get no edge."""
        ids = {id_ for each in lists for id_ in (each.node, *each.ids)} - without
        found = element_ids(self._writes.connection, self._writes.entry, ids)
        rows = [
            [found[node], shared, list(map(found.get, ends)), scores, reasons]
            for node, shared, ends, scores, reasons in lists
            if node in found
        ]
        longest = max(len(each.ids) for each in lists)
        for written in in_batches(rows, CHANGES // (longest + 1) or 1, self._replace):
            self.edges += written

    def finish(self) -> None:
        """Removes what earlier writes left on other nodes."""
        with progress.task("Removing the earlier edges"):
            for kind in OVERLAY_TYPES:
                match = (
                    f"MATCH ()-[item:{kind} {{graph: $graph, name: $name}}]->() "
                    f"WHERE coalesce(item.generation, '') <> $generation AND EXISTS {{ {_OURS} }}"
                )
                self._writes.connection.change_all(match, "DELETE item", **self._keys)
        self._transact(Statement(f"{_OURS} SET o.complete = true RETURN 0 AS written", self._keys))

    def _replace(self, rows: Sequence[Any]) -> int:
        pattern = self._writes.entry.pattern
        create = (
            f"{_OURS} CALL () {{ UNWIND $rows AS row {match_node(pattern, 'node', 'row[0]')} "
            f"UNWIND range(0, size(row[2]) - 1) AS at {match_node(pattern, 'other', 'row[2][at]')} "
            f"CREATE (node)-[edge:{_KIND} {{graph: $graph, name: $name, generation: $generation, "
            "type: row[1].type, direction: row[1].direction, rank: at + 1, score: row[3][at], "
            "reason: row[4][at]}]->(other) RETURN count(edge) AS written } "
            "SET o.edges = o.edges + written RETURN written"
        )
        return self._transact(
            Statement(_REMOVE, {**self._keys, "rows": [row[0] for row in rows]}),
            Statement(create, {**self._keys, "rows": rows}),
        )

    def _transact(self, *statements: Statement) -> int:
        values = {
            "type": _KIND, "edges": 0, "written_at": catalog.now(), "complete": False,
            "settings": json.dumps(self._settings), "generation": self._keys["generation"],
        }  # fmt: skip
        first = Statement(OVERLAY_RECORD, {**self._keys, "values": values})
        if not (rows := self._writes.transact(*[first] * (not self._has_begun), *statements)):
            raise DatabaseError(
                f"Someone has written {self._keys['name']!r} meanwhile, or dropped the graph, "
                "so this write has stopped."
            )
        self._has_begun = True
        return int(rows[0]["written"])
