"""STRING's protein links, whose scores run from 0 to 1000, and its table of protein names."""

from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.tables import numbers
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import table_format

KIND = "FUNCTIONALLY_ASSOCIATED_TO"
_LINK = ("protein1", "protein2", "combined_score")


def read_links(table: Table, load: LoadState) -> Records:
    load.credit("STRING (string-db.org)")
    load.layout.symmetric.add(KIND)
    for line, row in table.records(required=_LINK):
        ends = row.pop("protein1"), row.pop("protein2")
        score = numbers.number(row["combined_score"], ".")
        if not (isinstance(score, int) and 0 <= score <= 1000):
            problem = f"the score {row['combined_score']!r} is not a whole number from 0 to 1000."
            raise table.file.error(problem, line)
        channels = {key: int(text) for key, text in row.items() if text.isdecimal() and text != "0"}
        yield from (NodeRecord(end, "Protein", line=line) for end in ends)
        yield EdgeRecord(*ends, KIND, score / 1000, channels, line)


def read_names(table: Table, load: LoadState) -> Records:
    load.layout.text_properties.add("annotation")
    for line, row in table.records(required=("string_protein_id",)):
        about = {"annotation": row["annotation"]} if row.get("annotation") else None
        yield NodeRecord(row["string_protein_id"], "Protein", row["preferred_name"], about, line)


LINKS = table_format("STRING links", set(_LINK), read_links)
NAMES = table_format(
    "STRING names", {"string_protein_id", "preferred_name"}, read_names, quoted_tabs=False
)
