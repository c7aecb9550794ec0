"""Plain node and edge tables, which `graph.tables` turns into records."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.tables.roles import (
    EDGE_COLUMNS,
    END_COLUMNS,
    NODE_COLUMNS,
    column_key,
    with_roles,
)
from whyrank.graph.tables.rows import edge_records, node_records
from whyrank.loaders.files.delimited import Table, find_table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.sheets import Worksheet
from whyrank.loaders.formats.format import Format, chosen_format
from whyrank.loaders.formats.general import second_thoughts
from whyrank.loaders.formats.general.paired_ends import paired_ends
from whyrank.loaders.formats.general.plain_edges import plain_edges

TABLE_ROLES = tuple(dict.fromkeys([*NODE_COLUMNS, *EDGE_COLUMNS, *END_COLUMNS]))
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(Mar|Sep|Oct|Dec)")


def plain_table(file: InputFile, columns: Mapping[str, str]) -> Table | None:
    """`columns` says which column has each role, where its name does not."""
    table = find_table(file, lambda keys: _is_header(_with_roles(keys, columns)))
    return table and replace(table, keys=_with_roles(table.keys, columns))


def has_chosen(table: Table, columns: Mapping[str, str]) -> bool:
    """Whether the caller has named one of its columns."""
    return not set(map(column_key, table.titles)).isdisjoint(map(column_key, columns.values()))


def format_for(table: Table) -> Format:
    if is_edge_header(table.keys):
        return chosen_format("edge table", lambda _, load: _read(table, _edges, load))
    return chosen_format("node table", lambda _, load: _read(table, _nodes, load))


def _read(table: Table, read: Callable[[Table, LoadState], Records], load: LoadState) -> Records:
    records, file = read(table, load), table.file
    return _watched_for_dates(records, file, load) if isinstance(file, Worksheet) else records


def _nodes(table: Table, load: LoadState) -> Records:
    table.describe(load, {role: role for role in NODE_COLUMNS})
    load.notes += second_thoughts.on_nodes(table, load)
    return node_records(table, load)


def _edges(table: Table, load: LoadState) -> Records:
    table.describe(load, {role: role for role in (*EDGE_COLUMNS, *END_COLUMNS)})
    load.notes += second_thoughts.on_edges(table)
    is_citing = "citing" in table.titles[table.keys.index("source")].lower()
    is_typed = isinstance(table.file, Worksheet) or table.list_keys
    may_be_plain = set(table.keys) <= set(EDGE_COLUMNS) and not (is_typed or is_citing)
    if may_be_plain and not table.has_comments and (block := plain_edges(table)):
        yield block
        table = replace(table, header_line=table.header_line + len(block.sources))
    yield from edge_records(table, load, "CITES" if is_citing else "")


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


def _with_roles(keys: list[str], columns: Mapping[str, str]) -> list[str]:
    given = {role: name for role, name in columns.items() if role in TABLE_ROLES}
    given = {role: name for role, name in given.items() if column_key(name) in keys}
    if not (is_edge_header(with_roles(keys, given)) or "id" in given):
        given = paired_ends(keys) | given
    if is_edge_header(with_roles(keys, given)) and "edge_type" in columns:
        given["type"] = columns["edge_type"]
    return with_roles(keys, given)


def is_edge_header(keys: list[str]) -> bool:
    return "source" in keys and "target" in keys


def _is_header(keys: list[str]) -> bool:
    return "id" in keys or is_edge_header(keys)
