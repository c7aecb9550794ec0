"""KGX's node and edge tables, in the Biolink model."""

from whyrank.graph.schema import relationship_type
from whyrank.loaders import tables
from whyrank.loaders.delimited import Table, table_format
from whyrank.loaders.reading import EdgeRecord, NodeRecord, Reading, Records

_GENERAL = {"NamedThing", "Entity", "BiologicalEntity"}
_SYMMETRIC = {
    "INTERACTS_WITH", "PHYSICALLY_INTERACTS_WITH", "DIRECTLY_PHYSICALLY_INTERACTS_WITH",
    "GENETICALLY_INTERACTS_WITH", "ORTHOLOGOUS_TO", "PARALOGOUS_TO", "HOMOLOGOUS_TO", "SAME_AS",
    "CORRELATED_WITH", "COEXPRESSED_WITH", "SIMILAR_TO",
}  # fmt: skip


def read_nodes(table: Table, reading: Reading) -> Records:
    for line, (id_, category, name), properties in tables.typed_rows(
        table, ("id", "category", "name"), reading, required=1, of_nodes=True
    ):
        kinds = [kind.strip().removeprefix("biolink:") for kind in category.split("|")]
        node_type = min(kinds, key=_GENERAL.__contains__)
        also = {"categories": kinds} if len(kinds) > 1 else {}
        yield NodeRecord(id_, node_type or None, name, {**(properties or {}), **also}, line)


def read_edges(table: Table, reading: Reading) -> Records:
    for line, (source, target, predicate, given), properties in tables.typed_rows(
        table, ("subject", "object", "predicate", "probability"), reading, required=2
    ):
        kind = relationship_type(predicate.removeprefix("biolink:"))
        if kind in _SYMMETRIC:
            reading.layout.symmetric.add(kind)
        probability = tables.optional_probability(given, table, line)
        yield EdgeRecord(source, target, kind, probability, properties, line)


NODES = table_format(
    "KGX nodes", {"id", "category"}, read_nodes, mark="biolink:", quoted_tabs=False
)
EDGES = table_format("KGX edges", {"subject", "predicate", "object"}, read_edges, quoted_tabs=False)
