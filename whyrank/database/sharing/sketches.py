"""Finds the nodes of one database in another, where they may have other ids."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from whyrank.database.sharing.file_format import Sketch
from whyrank.graph.graph import Graph
from whyrank.graph.records.batches import Properties
from whyrank.queries.catalog import ledger
from whyrank.queries.catalog.entry import ELEMENT_ID
from whyrank.queries.read.witnesses import namesakes, neighbours_of

_NEIGHBOURS = 20


def sketches(graph: Graph, ids: Iterable[str]) -> dict[str, Sketch]:
    """Of those of the nodes that are there."""
    labels = {id_: label for id_ in ids if (label := _label(graph, id_))}
    found = {id_: Sketch(type=kind, name=name) for id_, (kind, name) in labels.items()}
    doubtful = [id_ for id_, s in found.items() if len(namesakes(graph, s.type, s.name)) != 1]
    for id_, properties in (graph.properties.of(doubtful) if doubtful else {}).items():
        found[id_].facts = _digest(properties)
        found[id_].neighbours = sorted(_neighbours(graph, id_))[:_NEIGHBOURS]
    return found


def found_in(graph: Graph, sketched: Mapping[str, Sketch]) -> dict[str, str]:
    """By its id in the file, the id here of each node that can be told from all others."""

    @cache
    def by_facts(kind: str, name: str) -> dict[str | None, list[str]]:
        ids = namesakes(graph, kind, name) if name else _nameless(graph, kind)
        found: dict[str | None, list[str]] = defaultdict(list)
        for id_, properties in (graph.properties.of(ids) if ids else {}).items():
            found[_digest(properties)].append(id_)
        return found

    def candidates(id_: str, sketch: Sketch) -> list[str]:
        kind, name = _label(graph, id_) or (None, None)
        is_labelled_so = (kind, name) == (sketch.type, sketch.name)
        # An element id is reused, and a bare number may be only a row's.
        is_key = not ELEMENT_ID.fullmatch(id_) and (is_labelled_so or not id_.isdigit())
        if is_key and kind == sketch.type:
            return [id_]
        if sketch.facts is None:
            return [id_] if is_labelled_so else namesakes(graph, sketch.type, sketch.name)
        alike = by_facts(sketch.type, sketch.name)[sketch.facts]
        near = [each for each in alike if _neighbours(graph, each).issuperset(sketch.neighbours)]
        return [id_] if id_ in near else near

    every = {id_: candidates(id_, sketch) for id_, sketch in sketched.items()}
    return {id_: ids[0] for id_, ids in every.items() if len(ids) == 1}


def _label(graph: Graph, id_: str) -> tuple[str, str] | None:
    """The type, and the name if it has one."""
    if (at := graph.nodes.ids.find(id_)) is None:
        return None
    _, kind, name = graph.node_at(at)
    return kind, "" if ELEMENT_ID.fullmatch(name) else name


def _nameless(graph: Graph, kind: str) -> list[str]:
    if kind not in graph.schema.node_types:
        return []
    positions = np.flatnonzero(graph.nodes.types == graph.schema.node_types.index(kind))
    return list(filter(ELEMENT_ID.fullmatch, graph.nodes.names.take(positions)))


def _neighbours(graph: Graph, id_: str) -> set[str]:
    names = graph.nodes.names.take(neighbours_of(graph, graph.position(id_)))
    return {name for name in names if not ELEMENT_ID.fullmatch(name)}


def _digest(properties: Properties) -> str:
    return f"{ledger.digests([sorted(properties.items())])[0]:016x}"
