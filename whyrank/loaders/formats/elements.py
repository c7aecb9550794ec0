"""Records from a document's nodes and edges, whose roles lie among their loose properties."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from whyrank.graph.records.batches import Properties
from whyrank.graph.records.edge_values import NEGATED, is_negated
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import numbers
from whyrank.graph.tables.column_types import SAMPLE, describes_edges, is_descriptive
from whyrank.graph.tables.roles import column_key
from whyrank.loaders.files.input_file import InputFile

# Where programs keep these, the most telling first. The rest stay as properties.
_NODE_TYPE = ("labelV", "labels", "type", "entity_type", "node_type")
_NAME, _NAME_THAT_STAYS = ("name", "label"), ("title", "caption", "desc")
EDGE_TYPE = ("labelE", "type", "label", "Edge Label", "interaction")
_DIRECTIONS = {"directed": False, "undirected": True, "mutual": True}


class Elements:
    """Call `close` after the last one."""

    def __init__(
        self,
        file: InputFile,
        load: LoadState,
        edge_type: Sequence[str] = ("relation", "relationship", "predicate", *EDGE_TYPE),
    ) -> None:
        self.file, self.load, self._edge_type = file, load, edge_type
        self._node_values: dict[str, list[Any]] = defaultdict(list)
        self._edge_values: dict[str, list[Any]] = defaultdict(list)
        self._roles: dict[str, str] = {}

    def node(self, id_: object, properties: Properties, line: int, labels: str = "") -> NodeRecord:
        """It takes the `properties` over."""
        self._see(properties)
        written = self._take(properties, "type", _NODE_TYPE) or labels
        if isinstance(written, list):
            kinds = list(map(str, written))
        else:
            text = str(written)
            kinds = text.strip(":").split(":") if text.startswith(":") else [text]
        name = self._take(properties, "name", _NAME)
        name = self._take(dict(properties), "name", _NAME_THAT_STAYS) if name == "" else name
        if "id" in properties:
            properties["source_id"] = properties.pop("id")
        _sample(properties, self._node_values)
        if len(kinds) > 1:
            properties["labels"] = kinds
        return NodeRecord(self.id_of(id_, line), kinds[0] or None, str(name), properties, line)

    def edge(
        self,
        ends: Sequence[object],
        properties: Properties,
        line: int,
        *,
        undirected: bool | None = None,
        label: str = "",
    ) -> Records:
        """`undirected` is None where the document does not say."""
        self._see(properties)
        if is_negated(properties):
            self.load.skip(NEGATED, self.file, line)
            return
        if (way := str(properties.get("type"))) in ("Directed", "Undirected", "Mutual"):
            undirected = _DIRECTIONS[way.lower()]
            del properties["type"]
        kind = relationship_type(str(self._take(properties, "edge_type", self._edge_type) or label))
        if undirected is False:
            self.load.directed.add(kind)
        given = str(self._take(properties, "probability", ("probability",)))
        chance = numbers.optional_probability(given, self.file, line)
        _sample(properties, self._edge_values)
        source, target = (self.id_of(end, line) for end in ends)
        yield EdgeRecord(source, target, kind, chance, properties, line, bool(undirected))

    def id_of(self, given: object, line: int) -> str:
        if given in (None, ""):
            raise self.file.error("a node, or an edge's end, has no id.", line)
        return storable(given) if isinstance(given, str) else json.dumps(given)

    def close(self) -> None:
        layout, of_nodes, of_edges = self.load.layout, self._node_values, self._edge_values
        layout.text_properties |= {k for k, seen in of_nodes.items() if is_descriptive(k, seen)}
        layout.edge_text |= {k for k, seen in of_edges.items() if describes_edges(k, seen)}
        self.load.describe(self.file, self._roles, {**of_nodes, **of_edges})

    def _see(self, properties: Properties) -> None:
        if self.load.columns:
            self.load.columns_seen.update(map(column_key, properties))

    def _take(self, properties: Properties, role: str, usual: Sequence[str]) -> Any:
        """Remove and return the property with this role. The caller's choice comes first."""
        columns = self.load.columns
        if chosen := columns.get(role) or (role == "edge_type" and columns.get("type")):
            usual = [*(k for k in properties if column_key(k) == column_key(chosen)), *usual]
        for key in usual:
            if key in properties:
                self._roles.setdefault(role.replace("_", " "), key)
                return properties.pop(key)
        return ""


def _sample(properties: Properties, values: dict[str, list[Any]]) -> None:
    for key, value in properties.items():
        if len(values[key]) < SAMPLE:
            values[key].append(value)


def storable_properties(given: Mapping[str, Any]) -> Properties:
    return {storable(k): storable(v) for k, v in given.items() if k and v not in (None, "", [], {})}


def storable(value: Any) -> Any:
    """A value from JSON as Neo4j can hold it: no map, no mixed list, no integer beyond 64 bits.

    >>> storable([1, 2.5]), storable([1, "a"]), storable({"x": 1})
    ([1.0, 2.5], ['1', 'a'], '{"x": 1}')
    """
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        items = [storable(item) for item in value if item is not None]
        kinds = set(map(type, items))
        return (
            items if len(kinds) < 2 else list(map(float if kinds == {int, float} else str, items))
        )
    if isinstance(value, list | dict):
        return storable(json.dumps(value, ensure_ascii=False))
    return str(value) if isinstance(value, int) and abs(value) >= 1 << 63 else value
