"""The tables of Microsoft's GraphRAG: entities, their relationships, and the text behind them.

(:TextUnit)-[:MENTIONS]->(entity)-[:RELATED_TO]-(entity)    (:TextUnit)-[:PART_OF]->(:Document)
"""

from collections.abc import Callable

from whyrank.graph.records.batches import without_empty
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import DEFAULT_EDGE_TYPE
from whyrank.graph.tables import numbers
from whyrank.graph.tables.cells import items_of
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import Format, table_format

_CAPTION = 80
# Tables that are made from the others.
_DERIVED = {"community", "level", "covariate_type"}


def read_entities(table: Table, load: LoadState) -> Records:
    title = "title" if "title" in table.keys else "name"
    table.describe(load, {"id": "id", "name": title, "type": "type"}, ["description"])
    load.layout.text_properties.add("description")
    for line, row in table.records(required=("id",)):
        load.aliases.setdefault(row[title], row["id"])  # Relationships give titles.
        about = {"description": row["description"]} if row["description"] else None
        kind = row.get("type", "").strip('"') or "Entity"
        yield NodeRecord(row["id"], kind, row[title].strip('"'), about, line)


def read_relationships(table: Table, load: LoadState) -> Records:
    table.describe(load, {"source": "source", "target": "target"}, ["description", "weight"])
    load.layout.edge_text.add("description")
    for line, row in table.records(required=()):
        if not (row["source"] and row["target"]):
            load.skip("relationships that lack an end", table.file, line)
            continue
        weight = numbers.number(row.get("weight", ""), ".")
        facts = without_empty({"description": row["description"], "weight": weight})
        yield EdgeRecord(row["source"], row["target"], DEFAULT_EDGE_TYPE, None, facts, line, True)


def read_text_units(table: Table, load: LoadState) -> Records:
    documents = "document_id" if "document_id" in table.keys else "document_ids"
    table.describe(load, {"id": "id", "entities": "entity_ids", "document": documents}, ["text"])
    load.layout.text_properties.add("text")
    for line, row in table.records(required=("id",)):
        # A document of one unit has that unit's id.
        id_, caption = f"unit:{row['id']}", " ".join(row["text"][:_CAPTION].split())
        caption += "…" * (len(row["text"]) > _CAPTION)
        yield NodeRecord(id_, "TextUnit", caption, {"text": row["text"]}, line)
        for entity in _ids(row.get("entity_ids", "")):
            yield EdgeRecord(id_, entity, "MENTIONS", line=line)
        for document in _ids(row.get(documents, "")):
            yield NodeRecord(document, "Document", line=line)
            yield EdgeRecord(id_, document, "PART_OF", line=line)


def read_documents(table: Table, load: LoadState) -> Records:
    """Their text is that of their units."""
    table.describe(load, {"id": "id", "name": "title"}, ())
    for line, row in table.records(required=("id",)):
        yield NodeRecord(row["id"], "Document", row["title"], None, line)


def _ids(cell: str) -> list[str]:
    items = items_of(cell)
    return [id_ for id_ in cell.split("; ") if id_] if items is None else items


def _format(name: str, columns: str, read: Callable[[Table, LoadState], Records]) -> Format:
    def is_header(keys: list[str]) -> bool:
        has_all = all(set(choice.split("|")) & set(keys) for choice in columns.split())
        return has_all and not _DERIVED & set(keys)

    return table_format(f"GraphRAG {name}", is_header, read)


_OWN = "id human_readable_id|text_unit_ids"
FORMATS = (
    _format("relationships", f"{_OWN} source target description", read_relationships),
    _format("entities", f"{_OWN} title|name description", read_entities),
    _format("text units", "id text n_tokens document_id|document_ids", read_text_units),
    _format("documents", "id title text|raw_content text_unit_ids", read_documents),
)
