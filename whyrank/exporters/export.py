"""Saves a graph in the format that its path or the caller names."""

import os
import tempfile
from pathlib import Path

from whyrank.errors import UsageError, listed
from whyrank.exporters import bmgraph, graphml, tables
from whyrank.graph.graph import Graph
from whyrank.graph.records.batches import GraphRecords

_FILES = {"bmgraph": bmgraph.write, "graphml": graphml.write}
_FOLDERS = {"csv": tables.write_csv, "parquet": tables.write_parquet}
_SUFFIXES = {
    ".bmg": "bmgraph",
    ".graphml": "graphml",
    ".parquet": "parquet",
    ".csv": "csv",
    "": "csv",
}


def export(graph: Graph, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Save a `graph` to `path`, as a `bmgraph` or `graphml` file or a `csv` or `parquet` folder.

    The `format` defaults to what the path's suffix says. A Graph has names, searchable text,
    probabilities and weights, but no other properties; `Database.export` writes those.

    >>> whyrank.export(papers, "papers.graphml")
    >>> whyrank.read("papers.graphml")
    <Graph: 7 nodes, 9 edges>
    """
    export_records(graph.records(), Path(path), format)


def format_for(path: Path, format: str | None) -> str:
    chosen = (format or _SUFFIXES.get(path.suffix.lower(), "")).lower()
    chosen = "bmgraph" if chosen == "bmg" else chosen
    if chosen not in _FILES | _FOLDERS:
        raise UsageError(f"Give --format for {path.name}: one of {listed(_FOLDERS | _FILES)}.")
    if chosen in _FILES and path.is_dir():
        raise UsageError(f"{path} is a folder, but {chosen} is one file. Name that file.")
    return chosen


def export_records(records: GraphRecords, path: Path, format: str | None) -> None:
    """Each file appears whole or not at all."""
    format = format_for(path, format)
    folder = path if format in _FOLDERS else path.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        if format in _FOLDERS:
            _FOLDERS[format](records, Path(scratch))
        else:
            _FILES[format](records, Path(scratch, path.name))
        for written in Path(scratch).iterdir():
            written.replace(folder / written.name)
