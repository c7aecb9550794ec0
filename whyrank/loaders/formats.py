"""Recognises a file's format by its content."""

from whyrank.loaders import bmgraph, dblp, hpo, obo, tables
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.reading import Format

# The more particular formats come first.
FORMATS = (dblp.FORMAT, obo.FORMAT, hpo.DISEASES, hpo.GENES, tables.FORMAT, bmgraph.FORMAT)


def format_of(file: InputFile) -> Format:
    if not file.head.strip():
        raise file.error("the file is empty.")
    for candidate in FORMATS:
        if candidate.recognises(file):
            return candidate
    raise file.error(
        f"its format is not recognised; it begins {file.head.strip().splitlines()[0][:60]!r}. "
        "A node table needs a column 'id', and an edge table 'source' and 'target'. "
        f"The formats are: {', '.join(candidate.name for candidate in FORMATS)}."
    )
