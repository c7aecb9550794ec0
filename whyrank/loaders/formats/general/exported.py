"""The CSV and Parquet tables of `graph export`, read back exactly.

A description, beside the CSV files or inside the Parquet ones, gives the layout and each column's
property and type. A table that no longer fits it is read as any other table.
"""

import csv
import json
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, Literal, TypedDict

from whyrank.graph.records.batches import Layout
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.tables import numbers
from whyrank.loaders.files.discovery import SIDECAR
from whyrank.loaders.files.formulas import is_guarded, unguarded
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.sheets import ParquetFile
from whyrank.loaders.formats.format import Format

TableName = Literal["nodes", "edges"]
STANDARD: dict[TableName, list[str]] = {
    "nodes": ["id", "type", "name"],
    "edges": ["source", "target", "type", "probability"],
}


class Description(TypedDict):
    """`nodes` and `edges` have each column's property and kind, by its title."""

    layout: dict[str, object]
    nodes: dict[str, tuple[str, str]]
    edges: dict[str, tuple[str, str]]


def read(file: InputFile, load: LoadState) -> Records:
    found = _described(file)
    assert found
    table, about = found
    if _has_csv_twin(file):
        raise file.error(
            "its folder also holds an export as CSV, and edges would count twice. "
            "Name the files of one format."
        )
    load.adopt(Layout.from_dict(about["layout"]))
    width, is_text = len(STANDARD[table]), not isinstance(file, ParquetFile)
    for line, cells in islice(_rows(file), 1, None):
        try:
            properties = {
                name: json.loads(cell) if kind == "json" or (is_text and kind != "string") else cell
                for (name, kind), cell in zip(about[table].values(), cells[width:], strict=True)
                if cell not in (None, "")
            }
        except ValueError:
            problem = (
                f"this row does not fit {SIDECAR}. Correct it, or take all but "
                '"escape" out of that file to read a plain table.'
            )
            raise file.error(problem, line) from None
        if table == "nodes":
            yield NodeRecord(cells[0], cells[1] or None, cells[2], properties, line)
        else:
            given = (
                None if cells[3] in (None, "") else numbers.probability(str(cells[3]), file, line)
            )
            yield EdgeRecord(cells[0], cells[1], cells[2], given, properties, line)


def _has_csv_twin(file: InputFile) -> bool:
    beside = file.path.with_suffix(".csv"), file.path.with_name(SIDECAR)
    return isinstance(file, ParquetFile) and not file.is_named and all(p.exists() for p in beside)


def _rows(file: InputFile) -> Iterator[tuple[int, Sequence[Any]]]:
    """The header too. Line ends inside a cell stay as they are."""
    if isinstance(file, ParquetFile):
        yield from enumerate(file.rows(), 1)
        return
    with file.open_text(newline="") as text:
        reader, has_guards = csv.reader(text), is_guarded(file)
        for cells in filter(any, reader):
            if cells[1:] or cells[0].strip():  # Not a line of spaces.
                yield reader.line_num, list(map(unguarded, cells)) if has_guards else cells


def _described(file: InputFile) -> tuple[TableName, Description] | None:
    try:
        if isinstance(file, ParquetFile):
            from pyarrow import parquet

            about = json.loads((parquet.read_schema(file.path).metadata or {})[b"whyrank"])
        elif file.path.suffix == ".csv":
            about = json.loads(file.path.with_name(SIDECAR).read_text(encoding="utf-8"))
        else:
            return None
        _, header = next(_rows(file), (0, []))
        return next(((t, about) for t in STANDARD if header == [*STANDARD[t], *about[t]]), None)
    except (OSError, ValueError, KeyError, csv.Error):
        return None


FORMAT = Format("whyrank export", lambda file: _described(file) is not None, read)
