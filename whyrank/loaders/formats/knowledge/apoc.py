"""What APOC exports of a Neo4j database or of a query: JSON in any of its layouts, or CSV."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from whyrank.graph.records.records import LoadState, NodeRecord, Records
from whyrank.graph.tables.rows import typed_rows
from whyrank.loaders.files import json_stream
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.json_stream import JsonObject
from whyrank.loaders.formats.elements import Elements, storable_properties
from whyrank.loaders.formats.format import Format, table_format

_MARK = re.compile(r'"type"\s*:\s*"(node|relationship)"')
_COLUMNS = ("_id", "_labels", "_start", "_end", "_type")


def is_json(file: InputFile) -> bool:
    has_marks = _MARK.search(file.head) and ('"labels"' in file.head or '"start"' in file.head)
    return json_stream.looks_like_json(file) and bool(has_marks)


def read_json(file: InputFile, load: LoadState) -> Records:
    elements = Elements(file, load, edge_type=())
    for document, line in json_stream.objects(file):
        for item in _entities(document):
            facts = storable_properties(item.get("properties") or {})
            if item["type"] == "node":
                yield _node(item, elements, line)
                continue
            ends = item["start"], item["end"]
            yield from (_node(end, elements, line) for end in ends)
            ids = [end["id"] for end in ends]
            yield from elements.edge(ids, facts, line, undirected=False, label=item["label"])
    elements.close()


def _node(item: JsonObject, elements: Elements, line: int) -> NodeRecord:
    """Labels such as __Entity__ are a library's own, and say least."""
    facts = storable_properties(item.get("properties") or {})
    if labels := sorted(item.get("labels") or (), key=lambda label: (label[:1] == "_", label)):
        facts["labels"] = labels
    if "type" in facts:
        facts["own_type"] = facts.pop("type")
    return elements.node(item["id"], facts, line)


def _entities(document: Any) -> Iterator[JsonObject]:
    """Nodes and relationships, however deep a query has put them."""
    waiting = [document]
    while waiting:
        value = waiting.pop()
        if (
            isinstance(value, dict)
            and value.get("type") in ("node", "relationship")
            and "id" in value
        ):
            yield value
        elif isinstance(value, dict | list):
            waiting += reversed(value.values() if isinstance(value, dict) else value)


def read_csv(table: Table, load: LoadState) -> Records:
    elements = Elements(table.file, load, edge_type=())
    for line, (id_, labels, *ends, kind), facts in typed_rows(table, _COLUMNS, load, required=0):
        facts = facts or {}
        for key, value in list(facts.items()):
            if isinstance(value, str) and value.startswith("["):
                with suppress(ValueError):
                    facts |= storable_properties({key: json.loads(value)})
        if id_:
            node = {"id": id_, "labels": labels.strip(":").split(":"), "properties": facts}
            yield _node(node, elements, line)
        else:
            yield from elements.edge(ends, facts, line, undirected=False, label=kind)
    elements.close()


JSON = Format("APOC JSON", is_json, read_json)
CSV = table_format("APOC CSV", {"_id", "_labels"}, read_csv)
