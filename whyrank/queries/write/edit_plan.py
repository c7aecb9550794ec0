"""Takes a user's edits from a graph's old nodes to its new ones, and counts those with no place.

An edit has no place if its node or edge is not in the new files, or if they give another value.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from whyrank.errors import listed
from whyrank.queries.catalog.entry import ASIDE_LABEL, LABELS_ASIDE
from whyrank.queries.catalog.ledger import Ledger
from whyrank.queries.connection import CHANGES, Row, in_batches
from whyrank.queries.read.edits import Edge, Edits, Node, Values
from whyrank.queries.read.keyed_reader import KeyedReader

# How many there are of a kind of thing with a name, such as ("property", "note").
Tally = Counter[tuple[str, str]]
_PLURALS = {
    "node": "nodes",
    "relationship": "relationships",
    "label": "labels",
    "property": "properties",
}
_COPY = "FOREACH (name IN row.names | SET new[name] = old[name])"
_OLD_NODE = "UNWIND $rows AS row MATCH (old) WHERE @key(old) = row.key"
_OLD_EDGE = "UNWIND $rows AS row MATCH ()-[old]->() WHERE @key(old) = row.key"
_ENDS = (
    "MATCH (source) WHERE @key(source) = row.ends[0] "
    "MATCH (target) WHERE @key(target) = row.ends[1]"
)


def in_words(tally: Tally) -> str:
    """
    >>> in_words(Counter({("property", "note"): 2, ("relationship", "LIKES"): 1}))
    '1 relationship (LIKES) and 2 properties (note)'
    """
    parts, most_first = [], sorted(tally.items(), key=lambda item: (-item[1], item[0]))
    for kind, plural in _PLURALS.items():
        if names := {name: n for (each, name), n in most_first if each == kind}:
            count = sum(names.values())
            parts.append(f"{count:,} {plural if count > 1 else kind} ({listed(names, 3)})")
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


class EditPlan:
    """Where the old graph had no ledger, the `edits` are all that the `new` files lack. Then it is
    `doubtful` whose they are, and only what is of a kind that those files never have is kept."""

    def __init__(self, edits: Edits, new: Ledger, *, doubtful: bool = False) -> None:
        self.kept, self.lost = Tally(), Tally()
        # Those of the lost to which the new files give another value.
        self.overwritten = Tally()
        self._kinds_in_doubt = new.keys if doubtful else frozenset()
        items: list[Node | Edge] = [*edits.nodes.values(), *edits.edges]
        asked = [each.digest for each in items]
        asked += [digest for each in items for both in each.values.values() for digest in both]
        wanted = np.array(asked, np.uint64)
        self._new = set(wanted[new.has(wanted)].tolist())
        self._nodes: list[Node] = []
        self._leaving: set[Any] = set()
        self._added_edges, self._edited_edges = list[Edge](), list[Edge]()
        self._leading_outside = []
        for node in edits.nodes.values():
            self._place_node(node, node.digest in self._new or (node.is_added and not doubtful))
        for edge in edits.edges:
            if not (is_inside := all(end in edits.nodes for end in edge.ends)):
                self._leading_outside.append({"key": edge.key})
            if edge.digest in self._new and not (edge.is_added and edge.is_parallel):
                self._edited_edges.append(edge._replace(values=self._kept_of(edge.values)))
            elif edge.is_added:
                self._place_edge(edge, is_inside and edge.type in self._kinds_in_doubt)
            else:
                self.lost.update(("property", name) for name in edge.values)

    def _place_node(self, node: Node, stays: bool) -> None:
        tally = self.kept if stays else self.lost
        if node.is_added and node.digest not in self._new:
            tally["node", min(node.labels, default="no label")] += 1
        else:
            labels = [label for label in node.labels if label not in self._kinds_in_doubt]
            tally.update(("label", label) for label in labels)
            if stays:
                node = node._replace(
                    is_added=False, labels=labels, values=self._kept_of(node.values)
                )
            else:
                tally.update(("property", name) for name in node.values)
        if stays:
            self._nodes.append(node)
        else:
            self._leaving.add(node.key)

    def _place_edge(self, edge: Edge, is_in_doubt: bool) -> None:
        stays = self._leaving.isdisjoint(edge.ends) and not is_in_doubt
        (self.kept if stays else self.lost)["relationship", edge.type] += 1
        if stays:
            self._added_edges.append(edge)

    def _kept_of(self, values: Values) -> Values:
        kept = {}
        for name, (slot, value) in values.items():
            if value in self._new:
                continue
            if slot in self._new or name in self._kinds_in_doubt:
                self.lost["property", name] += 1
                self.overwritten["property", name] += 1
            else:
                self.kept["property", name] += 1
                kept[name] = slot, value
        return kept

    def carry(self, reader: KeyedReader, staged: str) -> None:
        """Onto the nodes with the label `staged`. Neo4j copies the values, whatever their type."""
        run = partial(_run, reader)
        by_id = {node.id: node.key for node in self._nodes if not node.is_added}
        text = f"MATCH (new:{staged}) WHERE new.id IN $ids RETURN new.id AS id, @key(new) AS key"
        found = reader.query(text, ids=list(by_id)) if by_id else []
        successors = {by_id[row["id"]]: row["key"] for row in found}
        text = (
            f"{_OLD_NODE} CREATE (new:{ASIDE_LABEL}:{staged} {{id: old.id}}) "
            f"SET new.{LABELS_ASIDE} = [$label] RETURN row.key AS old, @key(new) AS new"
        )
        added = [{"key": node.key} for node in self._nodes if node.is_added]
        successors |= {r["old"]: r["new"] for r in run(text, added, label=reader.entry.label)}
        run(
            f"{_OLD_NODE} MATCH (new) WHERE @key(new) = row.new "
            f"SET new.{LABELS_ASIDE} = new.{LABELS_ASIDE} + row.labels {_COPY}",
            [
                {"key": n.key, "new": successors[n.key], "labels": n.labels, "names": [*n.values]}
                for n in self._nodes
                if n.labels or n.values
            ],
        )
        for kind, rows in _by_type(self._edited_edges, successors).items():
            match = "MATCH (source)-[new:@label(type)]->(target) RETURN new LIMIT 1"
            run(f"{_OLD_EDGE} {_ENDS} CALL (source, target) {{ {match} }} {_COPY}", rows, type=kind)
        for kind, rows in _by_type(self._added_edges, successors).items():
            create = "CREATE (source)-[new:@label(type)]->(target) SET new = properties(old)"
            run(f"{_OLD_EDGE} {_ENDS} {create}", rows, type=kind)

    def unlink(self, reader: KeyedReader) -> None:
        """Delete the edges between the old nodes and the rest of the database."""
        _run(reader, f"{_OLD_EDGE} DELETE old", self._leading_outside)


def _by_type(edges: Iterable[Edge], successors: dict[Any, Any]) -> dict[str, list[Row]]:
    rows = defaultdict(list)
    for edge in edges:
        ends = [successors.get(end, end) for end in edge.ends]
        rows[edge.type].append({"key": edge.key, "ends": ends, "names": [*edge.values]})
    return rows


def _run(reader: KeyedReader, text: str, rows: Sequence[Row], **parameters: Any) -> list[Row]:
    parts = in_batches(rows, CHANGES, lambda part: reader.query(text, rows=part, **parameters))
    return [row for part in parts for row in part]
