"""GMT gene sets: a set's name, its description, and its genes."""

import re

from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.loaders.files.bare_rows import BareRows
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

_NO_DESCRIPTION = re.compile(r"|na|n/a|null|none", re.IGNORECASE)
_LINK = re.compile(r"https?://\S+")
# Enrichr writes a weight after a gene.
_GENE = re.compile(r"([^\s,]+)(?:,[\d.]*)?")


def recognises(file: InputFile) -> bool:
    rows = BareRows(file)
    if ".gmt" in file.suffixes:
        return True
    if rows.delimiter != "\t" or max(map(len, rows.sample), default=0) < 4:
        return False
    names, about = rows.column(0), rows.column(1)
    are_genes = all(_GENE.fullmatch(c) for cells in rows.sample[:50] for c in cells[2:] if c)
    is_ragged = len(set(map(len, rows.sample))) > 2 and len(set(about)) == len(about)
    is_described = _NO_DESCRIPTION.fullmatch(about[0]) or _LINK.fullmatch(about[0]) or is_ragged
    return are_genes and bool(is_described) and len(set(names)) == len(names)


def read(file: InputFile, load: LoadState) -> Records:
    load.describe(file, {"set": "column 1", "description": "column 2", "gene": "each other column"})
    load.layout.text_properties.add("description")
    seen = set()
    for line, cells in BareRows(file):
        name, about, *members = [*cells, ""]
        if not name:
            raise file.error("this set has no name.", line)
        key = "url" if _LINK.fullmatch(about) else "description"
        facts = None if _NO_DESCRIPTION.fullmatch(about) else {key: about}
        # A set of a gene's targets is often named for that gene.
        yield NodeRecord(f"set:{name}", "GeneSet", name, facts, line)
        for member in filter(None, members):
            gene = found[1] if (found := _GENE.fullmatch(member)) else member
            if gene not in seen:
                seen.add(gene)
                yield NodeRecord(gene, "Gene", line=line)
            yield EdgeRecord(gene, f"set:{name}", "MEMBER_OF", line=line)


FORMAT = Format("GMT", recognises, read)
