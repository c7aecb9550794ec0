"""What a file looks like, for when it is in no known format."""

import re

from whyrank.errors import listed
from whyrank.loaders.files import json_stream, xml_stream
from whyrank.loaders.files.input_file import InputFile

_MAGIC = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"SQLite format": "an SQLite database",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy array",
    b"MATLAB": "a MATLAB file",
    b"ARROW1": "an Arrow file",
    b"PAR1": "a Parquet file inside an archive, which must be unpacked first",
    b"PK\x03\x04": "an archive inside an archive, which must be unpacked first",
    b"7z\xbc\xaf": "a 7z archive, which must be unpacked first",
    b"Rar!": "a RAR archive, which must be unpacked first",
    b"RDX": "R's data",
    **{b"\x80%c" % protocol: "a Python pickle" for protocol in range(2, 6)},
}
_BEGINNINGS = {
    r"version https://git-lfs": "a Git LFS pointer, in place of the data: run `git lfs pull`",
    r'(//|/\*|#).*\n\s*[\[{]+\s*"': "JSON below a comment, which JSON does not allow",
    r"<!doctype html|<html": "a web page: download the raw file instead",
    r"(strict\s+)?(di)?graph\s*[\w\"]*\s*\{": "Graphviz's DOT",
    r"(create|merge|match|unwind|insert\s+into|:begin)\b.*[(\[]": "a Cypher or SQL script",
}
_XML_ROOTS = {"RDF": "RDF/XML: convert it to Turtle or N-Triples", "Ontology": "OWL/XML"}


def binary_kind(file: InputFile) -> str:
    """Empty for text, and for the workbooks and Parquet files that are read as text."""
    start = file.start
    if kind := next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), ""):
        return kind
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x1a\x1c-\x1f]", start))
    is_wide = start.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\n\0" in start or b"\0\n" in start
    return "binary data" if controls > 8 + len(start) // 20 and not is_wide else ""


def text_kind(file: InputFile) -> str:
    """Empty for anything that could be a table."""
    head = file.head.lstrip()
    for beginning, kind in _BEGINNINGS.items():
        if re.match(beginning, head, re.IGNORECASE):
            return kind
    if root := xml_stream.root_tag(file):
        return _XML_ROOTS.get(root, f"XML with the root <{root}>")
    if keys := json_stream.first_keys(file):
        if "@context" in keys or "@graph" in keys:
            return "JSON-LD: convert it to Turtle or N-Triples"
        return f"JSON with the keys {listed(sorted(keys), 6)}"
    return "JSON" if re.match(r'\{\s*\}|\[\s*[\]\["\d]', head) else ""
