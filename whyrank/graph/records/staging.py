"""Collects the records of several inputs: merges repeats, and matches edges to their ends.

Ids, names and edge ends stay in memory. All other properties wait in a temporary file.
"""

import itertools
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf, nan
from typing import Any

import numpy as np

from whyrank.errors import UsageError, listed
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.columns import Coded, EdgeColumns, edge_groups
from whyrank.graph.records.edge_values import as_weight
from whyrank.graph.records.node_properties import spelled_among
from whyrank.graph.records.property_file import NOTHING, PropertyFile
from whyrank.graph.records.records import EdgeBlock, EdgeRecord, NodeBlock, NodeRecord, Records
from whyrank.graph.records.state import Input, LoadState
from whyrank.graph.schema import DEFAULT_NODE_TYPE, Allowed, SchemaEdge

_UNDECLARED, _UNTYPED = -2, -1


class Staging:
    def __init__(self, load: LoadState, properties: PropertyFile, allowed: Allowed | None) -> None:
        self.allowed = allowed
        self.load = load
        self.properties = properties
        self.positions: dict[str, int] = {}
        self.names: list[str | None] = []
        self.node_offsets = array("q")
        self.node_properties: set[str] = set()
        self.edge_properties: set[str] = set()
        self._node_types = array("i")
        self._node_labels: dict[str, int] = {}
        self._edge_labels: dict[str, int] = {}
        self._sources, self._targets, self._edge_types = array("i"), array("i"), array("i")
        self._probabilities, self._edge_offsets, self._lines = array("d"), array("q"), array("q")
        self._inputs: list[tuple[Input, bool]] = []
        self._first_edges: list[int] = []

    def add(self, origin: Input, records: Records, *, later_edge_wins: bool = False) -> None:
        """Of repeated edges the most probable stays, unless `later_edge_wins`."""
        self._inputs.append((origin, later_edge_wins))
        self._first_edges.append(len(self._sources))
        for record in records:
            if isinstance(record, EdgeRecord):
                self._add_edge(record)
            elif isinstance(record, EdgeBlock):
                self._add_block(record)
            elif isinstance(record, NodeBlock):
                self._add_nodes(record, origin)
            else:
                self._add_node(record, origin)

    def weigh_by(self, name: str) -> None:
        if not (known := spelled_among(name, self.edge_properties)):
            names = listed(sorted(self.edge_properties)) or "none"
            raise UsageError(f"No edge has a property {name!r}. They have: {names}.")
        self.load.layout.weight = known

    def node_types(self, existing: Mapping[str, str]) -> tuple[Coded, Mask]:
        """Each node's type, and whether it is a node at all and not just an edge's unknown end.

        `existing` gives the types of the nodes that the graph already has. Where nothing
        declares any node, the ends of the edges are the nodes.
        """
        types, labels = np.array(self._node_types), self._node_labels
        bare = (types == _UNDECLARED).all() and set(existing.values()) <= {DEFAULT_NODE_TYPE}
        for id_, position in self.positions.items() if existing else ():
            if id_ in existing:
                code = labels.setdefault(existing[id_], len(labels))
                if types[position] not in (code, _UNDECLARED, _UNTYPED):
                    raise self._inputs[-1][0].error(
                        f"{id_!r} is a {list(labels)[types[position]]} in the new files, "
                        f"but a {existing[id_]} in the graph."
                    )
                types[position] = code
        is_node = (types != _UNDECLARED) | bare
        types[types < 0] = labels.setdefault(DEFAULT_NODE_TYPE, len(labels))
        return Coded(types, list(labels)), is_node

    def distinct_edges(self, is_node: Mask) -> tuple[EdgeColumns, Ints]:
        """The edges between known nodes, each once, and the offsets of their properties."""
        sources, targets = np.asarray(self._sources), np.asarray(self._targets)
        known = is_node[sources] & is_node[targets]
        self._report(np.flatnonzero(~known), "{} edges to unknown nodes", is_node)
        rows = np.flatnonzero(known)
        groups = edge_groups(self._columns(rows), self.load.layout.symmetric)
        first = np.full(groups.max(initial=-1) + 1, len(rows))
        np.minimum.at(first, groups, np.arange(len(rows)))
        repeats, originals = np.delete(rows, first), np.delete(rows[first][groups], first)
        self._report(repeats, "repeated {} edges, merged with the first", is_node)
        pairs = list(zip(originals.tolist(), repeats.tolist(), strict=True))
        totals = self._total_weights(pairs) if self.load.layout.weight else {}
        for original, repeat in pairs:
            self._merge_edges(original, repeat)
        for original, total in totals.items():
            merged = self.properties.get(self._edge_offsets[original])
            merged[self.load.layout.weight] = total
            self._edge_offsets[original] = self.properties.put(merged)
        kept = np.sort(rows[first])
        return self._columns(kept), np.asarray(self._edge_offsets)[kept]

    def check_edges(self, types: Coded, is_node: Mask) -> None:
        """Stop at the first edge that the schema file does not allow."""
        if not self.allowed:
            return
        sources, targets = np.asarray(self._sources), np.asarray(self._targets)
        rows, labels = np.flatnonzero(is_node[sources] & is_node[targets]), list(self._edge_labels)
        kinds = np.c_[types.codes[sources], np.asarray(self._edge_types), types.codes[targets]]
        for row in np.sort(rows[np.unique(kinds[rows], axis=0, return_index=True)[1]]).tolist():
            source, kind, target = kinds[row].tolist()
            edge = SchemaEdge(types.labels[source], labels[kind], types.labels[target])
            turned = edge[::-1] if edge.type in self.load.layout.symmetric else edge
            if edge not in self.allowed.edges and turned not in self.allowed.edges:
                problem = f"{self.allowed.name} allows no edge {edge}."
                raise self._origin(row)[0].error(problem, self._lines[row])

    def _position(self, id_: str) -> int:
        position = self.positions.setdefault(id_, len(self.names))
        if position == len(self.names):
            self.names.append(None)
            self._node_types.append(_UNDECLARED)
            self.node_offsets.append(NOTHING)
        return position

    def _positions(self, ids: Sequence[str]) -> Ints:
        known, count = self.positions, len(self.names)
        positions = np.fromiter(map(known.get, ids, itertools.repeat(-1)), np.int32, len(ids))
        unknown = np.flatnonzero(positions < 0)
        # Each id is numbered by the size of the dictionary as it goes in.
        positions[unknown] = [known.setdefault(ids[at], len(known)) for at in unknown.tolist()]
        more = len(known) - count
        self.names += [None] * more
        _extend(self._node_types, np.full(more, _UNDECLARED))
        _extend(self.node_offsets, np.full(more, NOTHING))
        return positions

    def _add_nodes(self, block: NodeBlock, origin: Input) -> None:
        """At once, unless there is something to merge or to refuse."""
        ids, label, names, properties, lines = block
        is_text = {*map(type, ids)} == {str} and {*map(type, names)} <= {str, type(None)}
        if is_text and not self.allowed and len(set(ids)) == len(ids):
            positions = self._positions(ids)
            if (np.asarray(self._node_types)[positions] == _UNDECLARED).all():
                code = self._node_labels.setdefault(label, len(self._node_labels))
                np.asarray(self._node_types)[positions] = code
                for position, name in zip(positions.tolist(), names, strict=True):
                    self.names[position] = name or None
                if properties:
                    self.node_properties.update(*properties)
                    offsets = list(map(self.properties.put, properties))
                    np.asarray(self.node_offsets)[positions] = offsets
                return
        for id_, name, facts, line in itertools.zip_longest(ids, names, properties, lines):
            self._add_node(NodeRecord(id_, label, name, facts, line), origin)

    def _add_node(self, node: NodeRecord, origin: Input) -> None:
        if not (isinstance(node.id, str) and isinstance(node.name or "", str)):
            raise origin.error("this node's id or name is not text.", node.line)
        position, labels = self._position(node.id), self._node_labels
        before = self._node_types[position]
        code = labels.setdefault(node.type, len(labels)) if node.type else max(before, _UNTYPED)
        if 0 <= before != code:
            raise origin.error(
                f"{node.id!r} is a {node.type} here, but a {list(labels)[before]} before. "
                "An id names one node in the whole graph.",
                node.line,
            )
        if (
            self.allowed
            and (node.type or DEFAULT_NODE_TYPE) not in self.allowed.node_types
            and before < 0
        ):
            problem = (
                f"{self.allowed.name} allows no node of type {node.type or DEFAULT_NODE_TYPE}."
            )
            raise origin.error(problem, node.line)
        self._node_types[position] = code
        if node.name:
            if self.names[position] not in (None, node.name):
                reason = "names replaced by a later one for the same id"
                self.load.skip(reason, origin, node.line, node.id)
            self.names[position] = node.name
        if node.properties:
            self.node_properties.update(node.properties)
            offset = self.properties.put(node.properties)
            if (earlier := self.node_offsets[position]) != NOTHING:
                offset = self.properties.merge(earlier, offset)
            self.node_offsets[position] = offset

    def _add_edge(self, edge: EdgeRecord) -> None:
        self._sources.append(self._position(edge.source))
        self._targets.append(self._position(edge.target))
        self._edge_types.append(self._edge_labels.setdefault(edge.type, len(self._edge_labels)))
        self._probabilities.append(nan if edge.probability is None else edge.probability)
        self._edge_offsets.append(self.properties.put(edge.properties))
        self.edge_properties.update(edge.properties or ())
        self._lines.append(edge.line)

    def _add_block(self, block: EdgeBlock) -> None:
        labels, size = self._edge_labels, len(block.sources)
        positions = self._positions(block.ids)
        codes = np.array([labels.setdefault(label, len(labels)) for label in block.types.labels])
        _extend(self._sources, positions[block.sources])
        _extend(self._targets, positions[block.targets])
        _extend(self._edge_types, codes[block.types.codes])
        _extend(self._probabilities, block.probabilities)
        _extend(self._edge_offsets, np.full(size, NOTHING))
        _extend(self._lines, block.line + np.arange(size) if block.lines is None else block.lines)

    def _total_weights(self, repeats: list[tuple[int, int]]) -> dict[int, float]:
        """Weights add up, as parallel edges' do. Listing an edge from both ends counts it once."""
        sums: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for original, row in sorted({*repeats, *((first, first) for first, _ in repeats)}):
            facts = self.properties.get(self._edge_offsets[row])
            if 0 <= (weight := as_weight(facts.get(self.load.layout.weight))) < inf:
                sums[original][self._sources[row]] += weight
        return {original: max(by_source.values()) for original, by_source in sums.items()}

    def _merge_edges(self, original: int, repeat: int) -> None:
        old, new = self._probabilities[original], self._probabilities[repeat]
        offsets = [self._edge_offsets[original], self._edge_offsets[repeat]]
        if self._origin(repeat)[1] or new > old or (old != old and new == new):
            self._probabilities[original] = new if new == new else old
        else:
            offsets.reverse()
        self._edge_offsets[original] = self.properties.merge(*offsets)

    def _columns(self, rows: Ints) -> EdgeColumns:
        return EdgeColumns(
            np.asarray(self._sources)[rows],
            np.asarray(self._targets)[rows],
            Coded(np.asarray(self._edge_types)[rows], list(self._edge_labels)),
            np.asarray(self._probabilities)[rows],
        )

    def _origin(self, row: int) -> tuple[Input, bool]:
        return self._inputs[bisect_right(self._first_edges, row) - 1]

    def _report(self, rows: Ints, reason: str, is_node: Mask) -> None:
        ids, labels = list(self.positions) if len(rows) else [], list(self._edge_labels)
        found = np.unique(np.asarray(self._edge_types)[rows], return_index=True, return_counts=True)
        for code, first, count in zip(*found, strict=True):
            row = int(rows[first])
            ends = [self._sources[row], self._targets[row]]
            what = " → ".join(ids[end] for end in [e for e in ends if not is_node[e]][:1] or ends)
            origin, line = self._origin(row)[0], self._lines[row]
            self.load.skip(reason.format(labels[code]), origin, line, what, int(count))


def _extend(column: "array[Any]", values: Ints | Floats) -> None:
    column.frombytes(np.ascontiguousarray(values, column.typecode).data.cast("B"))
