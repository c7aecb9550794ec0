"""Plain node and edge tables: `id,type,name,...` and `source,target,type,probability,...`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import itemgetter

from whyrank.graph.records import Properties
from whyrank.graph.schema import DEFAULT_EDGE_TYPE, relationship_type
from whyrank.graph.table_layout import EDGE_COLUMNS, NODE_COLUMNS
from whyrank.loaders import column_types, numbers
from whyrank.loaders.delimited import Table, column_key, find_table
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.plain_edges import DIRECTIONS, plain_edges
from whyrank.loaders.reading import EdgeRecord, Format, NodeRecord, Reading, Records
from whyrank.loaders.sheets import Worksheet

_END_COLUMNS = ("source_type", "source_name", "target_type", "target_name")
# Used where the table has no column of the role's own name.
_USUAL_NAMES = {"source": ("from", "src"), "target": ("to", "dst"), "name": ("label", "title")}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(Mar|Sep|Oct|Dec)")

TypedRow = tuple[int, tuple[str, ...], Properties | None]


def table_format(columns: Mapping[str, str]) -> Format:
    """`columns` says which column has each role, where its name does not."""

    def with_roles(keys: list[str]) -> list[str]:
        chosen = {
            role: column_key(name) for role, name in columns.items() if column_key(name) in keys
        }
        for role, names in _USUAL_NAMES.items():
            is_wanted = role not in keys and (role == "name") == ("id" in keys or "id" in chosen)
            if is_wanted and (
                found := [n for n in names if n in keys and n not in chosen.values()]
            ):
                chosen.setdefault(role, found[0])
        role_of = {key: role for role, key in chosen.items()}
        return [role_of.get(key, f"own_{key}" if key in chosen else key) for key in keys]

    def find(file: InputFile) -> Table | None:
        table = find_table(file, lambda keys: _is_header(with_roles(keys)))
        return table and replace(table, keys=with_roles(table.keys))

    def read(file: InputFile, reading: Reading) -> Records:
        table = find(file)
        assert table
        reading.columns_seen.update(map(column_key, table.titles))
        return _edges(table, reading) if _is_edge_header(table.keys) else _nodes(table, reading)

    return Format("node or edge table", lambda file: find(file) is not None, read)


def typed_rows(
    table: Table,
    standard: tuple[str, ...],
    reading: Reading,
    *,
    required: int,
    of_nodes: bool = False,
) -> Iterator[TypedRow]:
    """Each row's line, its standard cells ('' where absent), and its other cells, typed.

    The first `required` standard cells are ids, and must not be empty.
    """
    keys = table.keys
    pick = itemgetter(*(keys.index(key) if key in keys else -1 for key in standard))
    others = {at: key or f"column_{at + 1}" for at, key in enumerate(keys) if key not in standard}
    profiles = column_types.profile((cells for _, cells in table.rows(announce=False)), others)
    if of_nodes:
        reading.layout.text_properties |= {c.title for c in profiles.values() if c.descriptive}
    typed = [(position, column.title, column.convert) for position, column in profiles.items()]
    watch_for_dates, seen = isinstance(table.file, Worksheet), set()
    for line, cells in table.rows():
        values = ((key, convert(cells[at])) for at, key, convert in typed if cells[at])
        properties = {key: value for key, value in values if value is not None} if typed else None
        cells.append("")
        picked = pick(cells)
        if not all(picked[:required]):
            raise table.file.error(f"this row has no {standard[picked.index('')]}.", line)
        if watch_for_dates and any(map(_DATE.fullmatch, picked[:required])):
            watch_for_dates = False
            reading.notes.append(
                f"{table.file.place(line)}: an id is a date. Excel does that to names like SEPT2."
            )
        if of_nodes:
            if picked[0] in seen:
                reading.skip(
                    "repeated node rows, merged with the first", table.file, line, picked[0]
                )
            seen.add(picked[0])
        yield line, picked, properties or None


def optional_probability(text: str, table: Table, line: int) -> float | None:
    return None if text.lower() in numbers.MISSING else numbers.probability(text, table.file, line)


def _edges(table: Table, reading: Reading) -> Records:
    may_be_plain = set(table.keys) <= set(EDGE_COLUMNS) and not isinstance(table.file, Worksheet)
    if may_be_plain and (block := plain_edges(table)):
        yield block
        table = replace(table, header_line=table.header_line + len(block.sources))
    describes_ends = any(key in table.keys for key in _END_COLUMNS)
    for line, cells, properties in typed_rows(
        table, EDGE_COLUMNS + _END_COLUMNS, reading, required=2
    ):
        source, target, kind = cells[0], cells[1], relationship_type(cells[2])
        if describes_ends:
            yield NodeRecord(source, cells[4] or None, cells[5], None, line)
            yield NodeRecord(target, cells[6] or None, cells[7], None, line)
        if kind in DIRECTIONS:
            reading.layout.symmetric |= {DEFAULT_EDGE_TYPE} if kind == "UNDIRECTED" else set()
            kind = DEFAULT_EDGE_TYPE
        probability = optional_probability(cells[3], table, line) if cells[3] else None
        yield EdgeRecord(source, target, kind, probability, properties, line)


def _nodes(table: Table, reading: Reading) -> Records:
    spellings = _type_spellings(table, reading)
    for line, (id_, node_type, name), properties in typed_rows(
        table, NODE_COLUMNS, reading, required=1, of_nodes=True
    ):
        if id_.lower() in ("total", "sum") and properties and not (node_type or name):
            reading.skip("rows of totals", table.file, line)
        else:
            yield NodeRecord(id_, spellings.get(node_type), name, properties, line)


def _type_spellings(table: Table, reading: Reading) -> dict[str, str]:
    """`gene` among many `Gene` is a slip, not a type. The commonest spelling stands for all."""
    if "type" not in table.keys:
        return {}
    column, usual = table.keys.index("type"), dict[str, str]()
    counts = Counter(cells[column] for _, cells in table.rows(announce=False) if cells[column])
    spellings = {}
    for written in sorted(counts, key=lambda text: (-counts[text], not text.isascii(), text)):
        key = unicodedata.normalize("NFKC", written).casefold().rstrip(".")
        spellings[written] = usual.setdefault(key, written)
        if spellings[written] != written:
            reading.notes.append(
                f"{table.file.name}: the type {written!r} was read as {usual[key]!r}."
            )
    return spellings


def _is_edge_header(keys: list[str]) -> bool:
    return "source" in keys and "target" in keys


def _is_header(keys: list[str]) -> bool:
    return "id" in keys or _is_edge_header(keys)
