"""PrimeKG's one table. It lists each edge in both directions, so all its types are symmetric."""

from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import node_type_name, relationship_type
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import table_format

_COLUMNS = ("relation", *(f"{end}_{part}" for end in "xy" for part in ("id", "type", "source")))
_ROLES = {"type": "relation"} | {
    f"{role} {part}".removesuffix(" id").replace(" source", " prefix"): f"{end}_{part}"
    for role, end in (("source", "x"), ("target", "y"))
    for part in ("id", "source", "type", "name")
}


def read(table: Table, load: LoadState) -> Records:
    load.credit("PrimeKG")
    for line, row in table.records(required=_COLUMNS):
        ends = [f"{row[f'{end}_source']}:{row[f'{end}_id'].removesuffix('.0')}" for end in "xy"]
        for end, id_ in zip("xy", ends, strict=True):
            yield NodeRecord(
                id_, node_type_name(row[f"{end}_type"]), row.get(f"{end}_name"), None, line
            )
        kind = relationship_type(row["relation"])
        load.layout.symmetric.add(kind)
        shown = (
            {"display_relation": row["display_relation"]} if row.get("display_relation") else None
        )
        yield EdgeRecord(ends[0], ends[1], kind, None, shown, line)


FORMAT = table_format("PrimeKG", set(_COLUMNS), read, _ROLES, kept=["display_relation"])
