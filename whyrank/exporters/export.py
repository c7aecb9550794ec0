"""Saves a graph in the format that its path or the caller names."""

import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from whyrank.errors import Remedy, UsageError, listed
from whyrank.exporters import bmgraph, graphml, tables
from whyrank.graph.graph import Graph
from whyrank.graph.records.batches import GraphRecords
from whyrank.loaders.files.discovery import SIDECAR

_FILES = {"bmgraph": bmgraph.write, "graphml": graphml.write}
_FOLDERS = {"csv": tables.write_csv, "parquet": tables.write_parquet}
_SUFFIXES = {
    ".bmg": "bmgraph",
    ".graphml": "graphml",
    ".parquet": "parquet",
    ".csv": "csv",
    "": "csv",
}


class Target(NamedTuple):
    path: Path
    format: str
    replace: bool


def export(
    graph: Graph, path: str | os.PathLike[str], format: str | None = None, *, replace: bool = False
) -> None:
    """Save a `graph` to `path`, as a `bmgraph` or `graphml` file or a `csv` or `parquet` folder.

    The `format` defaults to what the path's suffix says. A Graph has names, searchable text,
    probabilities and weights, but no other properties; `Database.export` writes those. A file that
    is there stays, unless you `replace` it.

    >>> whyrank.export(papers, "papers.graphml")
    >>> whyrank.read("papers.graphml")
    <Graph: 7 nodes, 9 edges>
    """
    target = target_of(Path(path), format, replace)
    export_records(graph.records(), target)


def target_of(path: Path, format: str | None, replace: bool) -> Target:
    """Call it before the graph is read, so that a refusal costs no wait."""
    chosen = (format or _SUFFIXES.get(path.suffix.lower(), "")).lower()
    chosen = "bmgraph" if chosen == "bmg" else chosen
    if chosen not in _FILES | _FOLDERS:
        raise UsageError(
            f"{path.name} names no format.",
            Remedy(f"Give {{}}: one of {listed(_FOLDERS | _FILES)}.", {"format": ...}),
        )
    if chosen in _FILES and path.is_dir():
        raise UsageError(f"{path} is a folder, but {chosen} is one file. Name that file.")
    target = Target(path, chosen, replace)
    _check_free(target)
    return target


def export_records(records: GraphRecords, target: Target) -> None:
    """Each file appears whole or not at all."""
    path, format, _ = target
    folder = path if format in _FOLDERS else path.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        if format in _FOLDERS:
            _FOLDERS[format](records, Path(scratch))
        else:
            _FILES[format](records, Path(scratch, path.name))
        _check_free(target)  # Another export may have come first.
        for written in Path(scratch).iterdir():
            written.replace(folder / written.name)


def _check_free(target: Target) -> None:
    path, format, replace = target
    names = [f"nodes.{format}", f"edges.{format}", *([SIDECAR] if format == "csv" else [])]
    files = [path / name for name in names] if format in _FOLDERS else [path]
    check_free(files, replace)


def check_free(files: list[Path], replace: bool) -> None:
    if not replace and (taken := [file for file in files if os.path.lexists(file)]):
        raise UsageError(
            f"The export would replace {listed(taken)}.",
            Remedy("Choose another place, or add {}.", {"replace": True}),
            code="file_exists",
        )
