"""SNAP's edge lists: `#` comments, then two node numbers a line, and perhaps more numbers."""

import re

from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import DEFAULT_EDGE_TYPE
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

_ROW = re.compile(r"([0-9]+)[\s,;]+([0-9]+)((?:[\s,;]+-?[0-9]+(?:\.[0-9]+)?)*)[\s,;]*")
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])[\s,;]+[0-9]")
_COMMENT = ("#", "%", '"#')


def recognises(file: InputFile) -> bool:
    lines = map(str.strip, file.head.splitlines()[:200])
    rows = [line for line in lines if line and not line.startswith(_COMMENT)][:20]
    return bool(rows) and "%%MatrixMarket" not in file.head and all(map(_ROW.fullmatch, rows))


def read(file: InputFile, load: LoadState) -> Records:
    if re.search(r"^\s*#\s*undirected", file.head, re.IGNORECASE | re.MULTILINE):
        load.layout.symmetric.add(DEFAULT_EDGE_TYPE)
    seen = set()
    for line, text in enumerate(map(str.strip, file.lines()), 1):
        if not text or (text.startswith(_COMMENT) and not _SHEET_ERROR.match(text)):
            continue
        if not (row := _ROW.fullmatch(text)):
            raise file.error(f"expected two node numbers, not {text[:40]!r}.", line)
        for end in row.group(1, 2):
            if end not in seen:
                seen.add(end)
                yield NodeRecord(end, None, line=line)
        extra = enumerate(re.findall(r"[-0-9.]+", row[3]), 3)
        properties = {f"column_{at}": float(value) for at, value in extra}
        yield EdgeRecord(row[1], row[2], DEFAULT_EDGE_TYPE, None, properties, line)


FORMAT = Format("SNAP edge list", recognises, read)
