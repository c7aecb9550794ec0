"""Plain node and edge tables: `id,type,name,...` and `source,target,type,probability,...`."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter

from whyrank.graph.records import Properties
from whyrank.graph.schema import relationship_type
from whyrank.graph.table_layout import EDGE_COLUMNS, NODE_COLUMNS
from whyrank.loaders import column_types, numbers
from whyrank.loaders.delimited import Table, find_table
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.reading import EdgeRecord, Format, NodeRecord, Reading, Records


def recognises(file: InputFile) -> bool:
    return find_table(file, _is_header) is not None


def read(file: InputFile, reading: Reading) -> Records:
    table = find_table(file, _is_header)
    assert table
    if _is_edge_header(table.keys):
        for line, (source, target, kind, given), properties in _rows(table, EDGE_COLUMNS, reading):
            if not (source and target):
                raise file.error(f"this row has no {'target' if source else 'source'}.", line)
            known = given.lower() not in numbers.MISSING
            probability = numbers.probability(given, file, line) if known else None
            yield EdgeRecord(source, target, relationship_type(kind), probability, properties, line)
    else:
        spellings = _type_spellings(table, reading)
        for line, (id_, node_type, name), properties in _rows(table, NODE_COLUMNS, reading):
            if not id_:
                raise file.error("this row has no id.", line)
            if id_.lower() in ("total", "sum") and properties and not (node_type or name):
                reading.skip("rows of totals", file, line)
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


def _rows(
    table: Table, standard: tuple[str, ...], reading: Reading
) -> Iterator[tuple[int, tuple[str, ...], Properties | None]]:
    """Each row's line, its standard cells ('' where absent), and its other cells, typed."""
    keys = table.keys
    pick = itemgetter(*(keys.index(key) if key in keys else -1 for key in standard))
    others = {
        position: key or f"column_{position + 1}"
        for position, key in enumerate(keys)
        if key not in standard
    }
    profiles = column_types.profile((cells for _, cells in table.rows(announce=False)), others)
    if standard is NODE_COLUMNS:
        reading.layout.text_properties |= {c.title for c in profiles.values() if c.descriptive}
    typed = [(position, column.title, column.convert) for position, column in profiles.items()]
    for line, cells in table.rows():
        values = ((key, convert(cells[at])) for at, key, convert in typed if cells[at])
        properties = {key: value for key, value in values if value is not None}
        cells.append("")
        yield line, pick(cells), properties or None


FORMAT = Format("node or edge table", recognises, read)
