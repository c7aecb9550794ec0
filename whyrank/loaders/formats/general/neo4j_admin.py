"""The CSV files of `neo4j-admin database import`, with the header in the file or beside it.

An id in an ID space gets that space as a prefix, such as `Gene:1`. Labels and types that the import
command would have been given are taken from the ID spaces and the file's name.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import numbers
from whyrank.graph.tables.column_types import is_descriptive
from whyrank.loaders.files.delimited import Table, find_table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

_FIELD = re.compile(r"(.*?)(?::(\w+)(\[\])?(?:\((.*)\))?(?:\{.*\})?)?")
_DATA_PART = re.compile(r"([-_.]?(data|part)?[-_.]?\d*)$")
_CONVERT: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), lambda text: float(text.replace(",", "."))),
    "boolean": lambda text: text.lower() == "true",
}
_STRUCTURE = {"id", "start_id", "end_id", "label", "type", "ignore"}


class _Field(NamedTuple):
    name: str
    kind: str
    is_list: bool
    space: str

    def id_of(self, text: str) -> str:
        return f"{self.space}:{text}" if self.space else text


def read(file: InputFile, load: LoadState) -> Records:
    table = _table(file)
    assert table
    fields = [_field(title) for title in table.titles]
    at = {field.kind: position for position, field in enumerate(fields)}
    sample: dict[str, list[Any]] = {}
    for line, cells in table.rows():
        properties = _properties(fields, cells, file, line)
        ids = [fields[at[k]].id_of(cells[at[k]]) for k in ("id", "start_id", "end_id") if k in at]
        if not all(cells[at[kind]] for kind in ("id", "start_id", "end_id") if kind in at):
            raise file.error("this row lacks an id.", line)
        if "id" in at:
            labels = (
                [name for name in cells[at["label"]].split(";") if name] if "label" in at else []
            )
            properties |= {"labels": labels} if len(labels) > 1 else {}
            name = properties.pop("name", None) or properties.get("title")
            for key, value in properties.items() if line < 1000 else ():
                sample.setdefault(key, []).append(value)
            node_type = next(iter(labels), fields[at["id"]].space or None)
            yield NodeRecord(ids[0], node_type, name and str(name), properties, line)
        else:
            spaces = [fields[at[end]].space for end in ("start_id", "end_id")]
            kind = relationship_type(cells[at["type"]] if "type" in at else _stem(file, spaces))
            given = str(properties.pop("probability", ""))
            probability = numbers.optional_probability(given, table.file, line)
            yield EdgeRecord(ids[0], ids[1], kind, probability, properties, line)
    prose = {
        key for key, values in sample.items() if key != "labels" and is_descriptive(key, values)
    }
    load.layout.text_properties |= prose


def _field(title: str) -> _Field:
    found = _FIELD.fullmatch(title)
    assert found
    name, kind, is_list, space = found.groups("")
    return _Field(name.strip(), kind.lower() or "string", bool(is_list), space)


def _properties(fields: list[_Field], cells: list[str], file: InputFile, line: int) -> Properties:
    properties = {}
    for field, text in zip(fields, cells, strict=True):
        is_named_id = field.kind == "id" and field.name not in ("", "id")
        if text and (field.kind not in _STRUCTURE or is_named_id):
            convert, key = _CONVERT.get(field.kind, str), field.name
            key = key.lower() if key.lower() in ("name", "probability") else key
            try:
                value = (
                    [convert(item) for item in text.split(";")] if field.is_list else convert(text)
                )
            except ValueError:
                raise file.error(f"{key} is {text!r}, not {field.kind}.", line) from None
            properties["source_id" if key == "id" else key] = value
    return properties


def _stem(file: InputFile, spaces: list[str]) -> str:
    """`Compound_Binds_Gene.tsv` holds BINDS."""
    stem = _DATA_PART.sub("", Path(file.name).name.partition(".")[0])
    return stem.removeprefix(spaces[0]).removesuffix(spaces[1])


def _is_header(keys: list[str]) -> bool:
    kinds = {_field(key).kind for key in keys}
    return "id" in kinds or {"start_id", "end_id"} <= kinds


def _table(file: InputFile) -> Table | None:
    if own := find_table(file, _is_header):
        return own
    stem = _DATA_PART.sub("", file.path.name.partition(".")[0]).lower()
    for path in sorted(file.path.parent.glob("*[hH]eader*")) if not file.member else ():
        fits = re.sub(r"[-_.]?header.*", "", path.name.lower()) == stem
        if fits and (beside := find_table(InputFile(path), _is_header)):
            return replace(beside, file=file, header_line=0)
    return None


FORMAT = Format("neo4j-admin CSV", lambda file: _table(file) is not None, read)
