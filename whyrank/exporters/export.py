"""Saves a graph in the format that its path or the caller names."""

import os
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

from whyrank.errors import UsageError, listed
from whyrank.exporters import bmgraph, graphml, tables
from whyrank.graph.graph import Graph
from whyrank.graph.records.batches import GraphRecords

_FILES = {"bmgraph": bmgraph.write, "graphml": graphml.write}
_FOLDERS = {"csv": tables.write_csv, "parquet": tables.write_parquet}
_MARKED_WITHIN = 1 << 16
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
    probabilities and weights, but no other properties; `Database.export` writes those. It never
    overwrites a file that the graph was read from.

    >>> whyrank.export(papers, "papers.graphml")
    >>> whyrank.read("papers.graphml")
    <Graph: 7 nodes, 9 edges>
    """
    export_records(graph.records(), Path(path), format, is_among(graph.files))


def format_for(path: Path, format: str | None) -> str:
    chosen = (format or _SUFFIXES.get(path.suffix.lower(), "")).lower()
    chosen = "bmgraph" if chosen == "bmg" else chosen
    if chosen not in _FILES | _FOLDERS:
        raise UsageError(f"Give --format for {path.name}: one of {listed(_FOLDERS | _FILES)}.")
    if chosen in _FILES and path.is_dir():
        raise UsageError(f"{path} is a folder, but {chosen} is one file. Name that file.")
    return chosen


def is_among(sources: Collection[Path]) -> Callable[[Path], bool]:
    return lambda file: any(source.exists() and file.samefile(source) for source in sources)


def is_named_among(sources: Collection[str]) -> Callable[[Path], bool]:
    """Of a stored graph's files only the names are known. An earlier export is safe to replace."""

    def is_source(file: Path) -> bool:
        if file.name not in sources or file.with_name("whyrank.json").exists():
            return False
        with file.open("rb") as stream:
            start = stream.read(_MARKED_WITHIN)
            stream.seek(max(file.stat().st_size - _MARKED_WITHIN, 0))
            return b"whyrank" not in start + stream.read()

    return is_source


def export_records(
    records: GraphRecords, path: Path, format: str | None, is_source: Callable[[Path], bool]
) -> None:
    """Each file appears whole or not at all."""
    format = format_for(path, format)
    folder = path if format in _FOLDERS else path.parent
    halves = [path / f"{table}.{format}" for table in ("nodes", "edges")]
    for file in halves if format in _FOLDERS else [path]:
        if file.is_file() and is_source(file):
            raise UsageError(f"The graph was read from {file}. Export it to another place.")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        if format in _FOLDERS:
            _FOLDERS[format](records, Path(scratch))
        else:
            _FILES[format](records, Path(scratch, path.name))
        for written in Path(scratch).iterdir():
            written.replace(folder / written.name)
