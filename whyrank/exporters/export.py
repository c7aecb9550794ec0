"""Saves a graph in the format that its path or the caller names."""

import os
import tempfile
from pathlib import Path

from whyrank.errors import UsageError, listed
from whyrank.exporters import bmgraph, graphml
from whyrank.graph.graph import Graph
from whyrank.graph.graph_records import RecordsOfGraph
from whyrank.graph.records import GraphRecords

_FILE_WRITERS = {"bmgraph": bmgraph.write, "graphml": graphml.write}
SUFFIXES = {".bmg": "bmgraph", ".graphml": "graphml"}


def export(graph: Graph, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Save a Graph as `bmgraph` or `graphml`, by default as the path's suffix says.

    A Graph has names, searchable text and probabilities, but no other properties.
    """
    export_records(RecordsOfGraph(graph), Path(path), format)


def export_records(records: GraphRecords, path: Path, format: str | None) -> None:
    format = format or SUFFIXES.get(path.suffix.lower())
    if format not in _FILE_WRITERS:
        raise UsageError(f"Cannot tell what to write to {path.name}. End it in {listed(SUFFIXES)}.")
    # The file appears whole or not at all.
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        _FILE_WRITERS[format](records, Path(scratch, path.name))
        Path(scratch, path.name).replace(path)
