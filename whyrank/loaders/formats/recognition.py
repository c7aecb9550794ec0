"""Recognises a file's format by its content."""

from collections.abc import Mapping

from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.json_stream import looks_like_json
from whyrank.loaders.formats.bibliographic import aminer, dblp, openalex
from whyrank.loaders.formats.biological import (
    bmgraph,
    gaf,
    hetionet,
    hpo,
    kgx,
    obo,
    primekg,
    string_db,
)
from whyrank.loaders.formats.format import Format
from whyrank.loaders.formats.general import exported, graphml, neo4j_admin, snap, tables

_DOCUMENTS = (
    exported.FORMAT, dblp.FORMAT, graphml.FORMAT, hetionet.METAGRAPH, openalex.FORMAT, aminer.JSON,
    aminer.TEXT, obo.FORMAT,
)  # fmt: skip
_PUBLISHERS_TABLES = (
    hpo.DISEASES, hpo.GENES, kgx.NODES, kgx.EDGES, hetionet.NODES, hetionet.EDGES, primekg.FORMAT,
    string_db.LINKS, string_db.NAMES, gaf.FORMAT, neo4j_admin.FORMAT,
)  # fmt: skip


def format_of(file: InputFile, columns: Mapping[str, str]) -> Format:
    """The more particular formats come first, unless the caller has said what the columns are."""
    if not file.head.strip():
        raise file.error("the file is empty.")
    plain = tables.table_format(columns)
    candidates = [*_DOCUMENTS]
    if not looks_like_json(file) and not file.head.lstrip().startswith("<"):
        candidates += [plain, *_PUBLISHERS_TABLES] if columns else [*_PUBLISHERS_TABLES, plain]
        candidates.insert(0 if bmgraph.is_marked(file) else len(candidates), bmgraph.FORMAT)
        candidates.append(snap.FORMAT)
    for candidate in candidates:
        if candidate.recognises(file):
            return candidate
    raise file.error(
        f"its format is not recognised; it begins {file.head.strip().splitlines()[0][:60]!r}. "
        "A node table needs a column 'id', and an edge table 'source' and 'target'. If yours have "
        "other names, load it with --column source=NAME --column target=NAME."
    )
