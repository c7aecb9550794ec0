"""Loads a large first graph into the local server with Neo4j's offline importer.

The importer makes a whole database, so it is used only where the present one is proven empty.
Where it cannot be used, nothing has changed, and the load goes over Bolt.
"""

import math
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from whyrank import progress
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.merged import MergedRecords
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection

# With fewer nodes and edges, the restart costs more than the importer saves.
LEAST_RECORDS = 1_000_000
_SEPARATOR = "\x1f"
_KINDS = {str: "string", int: "long", float: "double", bool: "boolean"}
_PLAIN_KEY = re.compile(r"\w+( \w+)*", re.ASCII)
_PLAIN_LABEL = re.compile(r"[^\s\x1f]([^\n\r\x1f]*[^\s\x1f])?")
_EDGE_ROWS = 500_000


def imported(
    server: LocalServer, connection: Connection, dataset: MergedRecords, entry: Entry
) -> bool:
    server.clean_up()
    if dataset.node_count + dataset.edge_count < LEAST_RECORDS or not _is_empty(connection):
        return False
    catalog.prepare(connection)  # A read-only database refuses this.
    with server.importing() as work_dir, progress.task("Importing"):
        try:
            arguments = _write_files(dataset, entry, work_dir)
        except (UnfitError, OverflowError):
            return False
        is_built = server.build_store(work_dir, arguments)
        return is_built and server.swap_store(work_dir, partial(_is_empty, connection))


def _is_empty(connection: Connection) -> bool:
    """It has no node, and no index or constraint of the user's."""
    checks = (
        "MATCH (node:!_WhyrankService) RETURN 1 LIMIT 1",
        "SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' AND NOT name STARTS WITH 'whyrank'",
        "SHOW CONSTRAINTS YIELD name WHERE NOT name STARTS WITH 'whyrank'",
    )
    return not any(map(connection.run, checks))


class UnfitError(Exception):
    """The importer's format cannot hold some value exactly, so the load must go over Bolt."""


def _write_files(dataset: MergedRecords, entry: Entry, folder: Path) -> list[str]:
    """Write the files, and return the importer's arguments. A node's number is its Neo4j id."""
    import pyarrow as pa

    files, written = _Files(folder), 0
    if not all(map(_PLAIN_LABEL.fullmatch, [*dataset.types.labels, *dataset.edges.types.labels])):
        raise UnfitError
    for node_type, rows in dataset.node_batches():
        values = [r["properties"] | {"id": r["id"], "name": r["name"] or r["id"]} for r in rows]
        labels = pa.repeat(entry.label + _SEPARATOR + node_type, len(rows))
        files.add("nodes", {":ID": np.arange(len(rows)) + written, ":LABEL": labels}, values)
        written += len(rows)
    # The entry travels with the nodes, so that they are never there without one.
    known = {"name": entry.name, "format": catalog.FORMAT, "label": entry.label}
    files.add(
        "nodes", {":ID": [written], ":LABEL": ["_WhyrankGraph"]}, [known | {"unfinished": "load"}]
    )

    numbers = np.argsort(np.argsort(dataset.types.codes, kind="stable"))
    for edge_type, edges, properties in dataset.edge_columns(_EDGE_ROWS):
        columns = {
            ":START_ID": numbers[edges.sources],
            ":END_ID": numbers[edges.targets],
            ":TYPE": pa.repeat(edge_type, len(edges.sources)),
        }
        if not properties:
            columns["probability:double"] = pa.array(edges.probabilities, from_pandas=True)
        files.add("relationships", columns, properties)
    options = ["--id-type=actual", "--array-delimiter=U+001F", "--legacy-style-quoting=false"]
    return [*options, f"--multiline-fields={str(files.has_line_breaks).lower()}", *files.arguments]


class _Files:
    def __init__(self, folder: Path) -> None:
        self.folder, self.has_line_breaks = folder, False
        self.arguments: list[str] = []
        self._by_header: dict[tuple[str, ...], Path] = {}

    def add(self, role: str, columns: dict[str, object], properties: list[Properties]) -> None:
        from pyarrow import csv, table

        for key in sorted({key for row in properties for key in row}):
            kind, cells = self._column(key, [row.get(key) for row in properties])
            columns[f"{key}:{kind}"] = cells
        header = tuple(columns)
        if is_new := header not in self._by_header:
            self._by_header[header] = self.folder / f"{len(self.arguments)}.csv"
            self.arguments.append(f"--{role}={self._by_header[header].name}")
        with self._by_header[header].open("ab") as file:
            if is_new:
                file.write((",".join(header) + "\n").encode())
            csv.write_csv(table(columns), file, csv.WriteOptions(include_header=False))

    def _column(self, key: str, values: list[Any]) -> tuple[str, Any]:
        import pyarrow as pa

        present = [value for value in values if value is not None]
        are_lists = bool(present) and all(isinstance(value, list) and value for value in present)
        items = [item for value in present for item in value] if are_lists else present
        kinds = set(map(type, items)) or {str}
        if len(kinds) > 1 or not _PLAIN_KEY.fullmatch(key) or (kind := kinds.pop()) not in _KINDS:
            raise UnfitError
        if kind is str:
            text = "".join(items)
            self.has_line_breaks |= "\n" in text
            is_padded = are_lists and any(item != item.strip() for item in items)
            if "\r" in text or _SEPARATOR in text or not all(items) or is_padded:
                raise UnfitError
        if kind is float and not all(map(math.isfinite, items)):
            raise UnfitError
        if are_lists:
            values = [value and _SEPARATOR.join(map(str, value)) for value in values]
        return f"{_KINDS[kind]}[]" if are_lists else _KINDS[kind], pa.array(values)
