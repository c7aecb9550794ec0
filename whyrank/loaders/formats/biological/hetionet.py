"""Hetionet's node table and SIF edge list. An id, such as `Gene::2625`, begins with its type."""

import re

from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import node_type_name
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import no_records, table_format

_METAEDGES = {
    "ASSOCIATES": "DaG", "BINDS": "CbG", "CAUSES": "CcSE", "COVARIES": "GcG",
    "DOWNREGULATES": "AdG CdG DdG", "EXPRESSES": "AeG", "INCLUDES": "PCiC", "INTERACTS": "GiG",
    "LOCALIZES": "DlA", "PALLIATES": "CpD", "PARTICIPATES": "GpBP GpCC GpMF GpPW",
    "PRESENTS": "DpS", "REGULATES": "Gr>G", "RESEMBLES": "CrC DrD", "TREATS": "CtD",
    "UPREGULATES": "AuG CuG DuG",
}  # fmt: skip
_TYPE_OF = {short: kind for kind, shorts in _METAEDGES.items() for short in shorts.split()}


def read_nodes(table: Table, load: LoadState) -> Records:
    load.credit("Hetionet (het.io)")
    for line, row in table.records(required=("id", "kind")):
        yield NodeRecord(row["id"], node_type_name(row["kind"]), row["name"], None, line)


def read_edges(table: Table, load: LoadState) -> Records:
    load.layout.symmetric |= {"COVARIES", "INTERACTS", "RESEMBLES"}
    for line, row in table.records(required=("source", "metaedge", "target")):
        for end in (row["source"], row["target"]):
            if "::" in end:  # So that the edges also load without the node table.
                yield NodeRecord(end, node_type_name(end.partition("::")[0]), line=line)
        kind = _TYPE_OF.get(row["metaedge"]) or re.sub(r"\W", "_", row["metaedge"]).upper()
        yield EdgeRecord(row["source"], row["target"], kind, line=line)


NODES = table_format(
    "Hetionet nodes",
    {"id", "name", "kind"},
    read_nodes,
    {"id": "id", "type": "kind", "name": "name"},
    kept=(),
    mark="::",
)
EDGES = table_format(
    "Hetionet edges",
    {"source", "metaedge", "target"},
    read_edges,
    {"source": "source", "type": "metaedge", "target": "target"},
    kept=(),
)
METAGRAPH = no_records(
    "Hetionet metagraph",
    lambda file: '"metanode_kinds"' in file.head and '"nodes"' not in file.head,
)
