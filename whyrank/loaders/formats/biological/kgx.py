"""KGX's node and edge tables, in the Biolink model."""

from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import numbers
from whyrank.graph.tables.rows import typed_rows
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import table_format

_GENERAL = {"NamedThing", "Entity", "BiologicalEntity"}
_SYMMETRIC = {
    "INTERACTS_WITH", "PHYSICALLY_INTERACTS_WITH", "DIRECTLY_PHYSICALLY_INTERACTS_WITH",
    "GENETICALLY_INTERACTS_WITH", "ORTHOLOGOUS_TO", "PARALOGOUS_TO", "HOMOLOGOUS_TO", "SAME_AS",
    "CORRELATED_WITH", "COEXPRESSED_WITH", "SIMILAR_TO",
}  # fmt: skip


def read_nodes(table: Table, load: LoadState) -> Records:
    for line, (id_, category, name), properties in typed_rows(
        table, ("id", "category", "name"), load, required=1, of_nodes=True
    ):
        kinds = [kind.strip().removeprefix("biolink:") for kind in category.split("|")]
        node_type = min(kinds, key=_GENERAL.__contains__)
        also = {"categories": kinds} if len(kinds) > 1 else {}
        yield NodeRecord(id_, node_type or None, name, {**(properties or {}), **also}, line)


def read_edges(table: Table, load: LoadState) -> Records:
    for line, (source, target, predicate, given), properties in typed_rows(
        table, ("subject", "object", "predicate", "probability"), load, required=2
    ):
        kind = relationship_type(predicate.removeprefix("biolink:"))
        if kind in _SYMMETRIC:
            load.layout.symmetric.add(kind)
        probability = numbers.optional_probability(given, table.file, line)
        yield EdgeRecord(source, target, kind, probability, properties, line)


NODES = table_format(
    "KGX nodes", {"id", "category"}, read_nodes, mark="biolink:", quoted_tabs=False
)
EDGES = table_format("KGX edges", {"subject", "predicate", "object"}, read_edges, quoted_tabs=False)
