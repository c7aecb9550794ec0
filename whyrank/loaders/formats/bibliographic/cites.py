"""The citation graphs of LINQS, such as Cora. Only their names tell them from edge lists."""

from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.loaders.files.bare_rows import BareRows
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format


def read_cites(file: InputFile, load: LoadState) -> Records:
    load.describe(file, {"cited": "column 1", "citing": "column 2"})
    for line, cells in BareRows(file):
        if len(cells) != 2 or not all(cells):
            raise file.error("expected the cited paper, and then the citing one.", line)
        yield from (NodeRecord(paper, "Paper", line=line) for paper in cells)
        yield EdgeRecord(cells[1], cells[0], "CITES", line=line)


def read_content(file: InputFile, load: LoadState) -> Records:
    load.describe(file, {"id": "column 1", "subject": "the last"}, unused=["the words' flags"])
    load.layout.text_properties.add("subject")
    for line, cells in BareRows(file):
        yield NodeRecord(cells[0], "Paper", None, {"subject": cells[-1].replace("_", " ")}, line)


CITES = Format("citations (.cites)", lambda file: ".cites" in file.suffixes, read_cites)
CONTENT = Format("papers (.content)", lambda file: ".content" in file.suffixes, read_content)
