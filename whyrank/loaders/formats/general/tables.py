"""Plain node and edge tables, which `graph.tables` turns into records."""

import re
from collections.abc import Mapping
from dataclasses import replace

from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.tables.roles import EDGE_COLUMNS, column_key, with_roles
from whyrank.graph.tables.rows import edge_records, node_records
from whyrank.loaders.files.delimited import Table, find_table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.sheets import Worksheet
from whyrank.loaders.formats.format import Format
from whyrank.loaders.formats.general.plain_edges import plain_edges

_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(Mar|Sep|Oct|Dec)")


def table_format(columns: Mapping[str, str]) -> Format:
    """`columns` says which column has each role, where its name does not."""

    def find(file: InputFile) -> Table | None:
        table = find_table(file, lambda keys: _is_header(with_roles(keys, columns)))
        return table and replace(table, keys=with_roles(table.keys, columns))

    def read(file: InputFile, load: LoadState) -> Records:
        table = find(file)
        assert table
        load.columns_seen.update(map(column_key, table.titles))
        records = _edges(table, load) if _is_edge_header(table.keys) else node_records(table, load)
        return _watched_for_dates(records, file, load) if isinstance(file, Worksheet) else records

    return Format("node or edge table", lambda file: find(file) is not None, read)


def _edges(table: Table, load: LoadState) -> Records:
    may_be_plain = set(table.keys) <= set(EDGE_COLUMNS) and not isinstance(table.file, Worksheet)
    if may_be_plain and (block := plain_edges(table)):
        yield block
        table = replace(table, header_line=table.header_line + len(block.sources))
    yield from edge_records(table, load)


def _watched_for_dates(records: Records, sheet: Worksheet, load: LoadState) -> Records:
    for record in records:
        yield record
        ids = [record.id] if isinstance(record, NodeRecord) else []
        ids += [record.source, record.target] if isinstance(record, EdgeRecord) else []
        if any(map(_DATE.fullmatch, ids)):
            load.notes.append(
                f"{sheet.place(record.line)}: an id is a date. Excel does that to names like SEPT2."
            )
            break
    yield from records


def _is_edge_header(keys: list[str]) -> bool:
    return "source" in keys and "target" in keys


def _is_header(keys: list[str]) -> bool:
    return "id" in keys or _is_edge_header(keys)
