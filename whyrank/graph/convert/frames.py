"""A graph to and from pandas."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from whyrank.errors import UsageError, listed
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.records.batches import Layout, Origin, Properties
from whyrank.graph.records.edge_values import as_weight
from whyrank.graph.records.merged import MergedRecords
from whyrank.graph.records.node_properties import NodeProperties, spelled_among
from whyrank.graph.records.records import LoadState
from whyrank.graph.records.staging import Staging
from whyrank.graph.schema import DEFAULT_EDGE_TYPE, DEFAULT_NODE_TYPE, Schema, relationship_type
from whyrank.graph.tables.frame import FrameTable
from whyrank.graph.tables.rows import edge_records, node_records

Frames = tuple[pd.DataFrame, pd.DataFrame]


class FrameReader:
    """Reads the frames as they were when it was made."""

    def __init__(
        self,
        nodes: pd.DataFrame | None,
        edges: pd.DataFrame,
        symmetric: Collection[str],
        weight: str | None = None,
    ) -> None:
        self._weight = weight
        self._edges = FrameTable(edges, "edges", ("source", "target"))
        self._nodes = None if nodes is None else FrameTable(nodes, "nodes", ("id",))
        self._symmetric = [symmetric] if isinstance(symmetric, str) else list(symmetric)

    @contextmanager
    def records(self, with_edge_properties: bool) -> Iterator[MergedRecords]:
        load = LoadState(Layout(symmetric=set(map(relationship_type, self._symmetric))))
        with closing(load.properties):
            staging = Staging(load)
            if self._nodes:
                staging.add(self._nodes, node_records(self._nodes, load))
            is_weighed = self._weight or load.usual_weight in self._edges.keys
            is_plain = not (with_edge_properties or is_weighed or self._edges.has_words())
            block = self._edges.plain_edges() if is_plain else None
            staging.add(self._edges, iter([block]) if block else edge_records(self._edges, load))
            staging.weigh_by(self._weight)
            yield MergedRecords(staging, {})


def filled_in(nodes: pd.DataFrame, edges: pd.DataFrame) -> Frames:
    """With the default names and types written out, no row can pass for a header or for totals."""

    def filled(frame: pd.DataFrame, key: str, default: Any) -> pd.DataFrame:
        title = next((t for t in frame.columns if str(t).strip().lower() == key), key)
        given = frame[title].astype(object) if title in frame else None
        return frame.assign(**{title: default if given is None else given.fillna(default)})

    nodes = filled(filled(nodes, "type", DEFAULT_NODE_TYPE), "name", nodes["id"])
    return nodes, filled(edges, "type", DEFAULT_EDGE_TYPE)


def to_frames(schema: Schema, nodes: Nodes, edges: Edges) -> Frames:
    ids = np.array(list(nodes.ids), object)
    node_types = np.array(schema.node_types, object)[nodes.types]
    edge_types = np.array([edge.type for edge in schema.edges], object)[edges.kinds()]
    text: dict[str, list[Any]] = {
        "name": list(nodes.names),
        "description": [d or None for d in nodes.descriptions],
    }
    if len(nodes.synonyms.data):
        text["synonyms"] = [lines.split("\n") if lines else None for lines in nodes.synonyms]
    links = {"source": ids[edges.sources], "target": ids[edges.targets], "type": edge_types}
    links["probability"] = edges.probabilities
    if len(edges.weights):
        links["weight"] = edges.weights
    if len(edges.text_codes):
        links["description"] = np.array([t or None for t in edges.texts], object)[edges.text_codes]
    return pd.DataFrame({"id": ids, "type": node_types, **text}), pd.DataFrame(links)


def add_properties(
    frames: Frames,
    names: list[str],
    of_nodes: NodeProperties,
    origin: Origin | None,
    symmetric: Collection[str],
) -> None:
    """The edges are read only for a name that no node has."""
    nodes, edges = frames
    others = [name for name in names if not of_nodes.spelled(name)]
    rows = _edge_properties(edges, origin, symmetric) if others and origin else []
    of_edges = {key for row in rows for key in row}
    for name in names:
        if key := of_nodes.spelled(name):
            _put(nodes, name, list(map(of_nodes.column(key).get, nodes["id"])))
        elif key := spelled_among(name, of_edges):
            _put(edges, name, [row.get(key) for row in rows])
        elif name not in nodes and name not in edges:
            known = listed(sorted({*of_nodes.names(), *of_edges}), 60) or "none"
            raise UsageError(f"No node or edge has a property {name!r}. There are: {known}.")


def _put(frame: pd.DataFrame, name: str, values: list[Any]) -> None:
    is_standard = name in ("id", "type", "name", "source", "target", "probability")
    frame[f"own_{name}" if is_standard else name] = pd.Series(values, frame.index)


def _edge_properties(
    edges: pd.DataFrame, origin: Origin, symmetric: Collection[str]
) -> list[Properties]:
    def key(source: str, target: str, kind: str) -> tuple[str, ...]:
        return kind, *(sorted((source, target)) if kind in symmetric else (source, target))

    found = defaultdict(list)
    with origin(True) as records:
        weight = records.layout.weight
        for kind, rows in records.edge_batches():
            for source, target, properties in rows:
                found[key(source, target, kind)].append(properties)
    for parallel in found.values():  # The reverse of their order in the frame.
        parallel.sort(key=lambda p: (-p.get("probability", inf), -as_weight(p.get(weight, 1))))
    keys = map(key, edges["source"], edges["target"], edges["type"])
    return [found[each].pop() if found[each] else {} for each in keys]
