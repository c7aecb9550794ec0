"""dblp.xml, from any year, with or without its DTD."""

import re
from collections import defaultdict
from collections.abc import Iterator

from whyrank.graph.records import Properties
from whyrank.loaders import bibliography, xml_stream
from whyrank.loaders.bibliography import Author, Paper
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.reading import Format, Reading, Records

PUBLICATIONS = {
    "article", "inproceedings", "proceedings", "book", "incollection",
    "phdthesis", "mastersthesis", "www", "data",
}  # fmt: skip
# Always lists, so that a property has one type on every node.
_REPEATABLE = {"editor", "ee", "isbn", "note", "cdrom", "school", "stream", "rel"}


def recognises(file: InputFile) -> bool:
    return file.head.lstrip().startswith("<") and bool(re.search(r"<dblp[\s>/]", file.head))


def read(file: InputFile, reading: Reading) -> Records:
    reading.credit("dblp computer science bibliography (dblp.org)")
    return bibliography.records(_papers(file, reading), file, reading)


def _papers(file: InputFile, reading: Reading) -> Iterator[Paper]:
    for element, line in xml_stream.records(file, reading, lambda _, depth: depth == 1):
        key = element.get("key", "").strip()
        fields: dict[str, list[str]] = defaultdict(list)
        for child in element:
            # A title may hold markup, such as <i> and <sub>.
            if text := " ".join("".join(child.itertext()).split()):
                fields[child.tag].append(text)

        if key.startswith("homepages/") or (element.tag, fields["title"]) == ("www", ["Home Page"]):
            reading.skip("person records, which are not publications", file, line, key)
        elif element.tag not in PUBLICATIONS:
            reading.skip(f"<{element.tag}> elements, which are not publications", file, line)
        elif not key:
            raise file.error(f"this <{element.tag}> has no key.", line)
        else:
            cites = fields.pop("cite", [])
            if unresolved := cites.count("..."):
                reading.skip("citations that DBLP gives as '...'", file, line, count=unresolved)
            attributes = {name: value for name, value in element.items() if name != "key"}
            yield Paper(
                id=key,
                title=" ".join(fields.pop("title")),
                year=bibliography.year_of("".join(fields.pop("year", [])[:1])),
                venue=next(iter(fields["booktitle"] or fields["journal"]), None),
                authors=[Author(name, name) for name in fields.pop("author", [])],
                cites=[cited for cited in cites if cited != "..."],
                properties={"kind": element.tag, **attributes, **_properties(fields)},
                line=line,
            )


def _properties(fields: dict[str, list[str]]) -> Properties:
    return {
        name: values if name in _REPEATABLE else "; ".join(values)
        for name, values in fields.items()
    }


FORMAT = Format("dblp.xml", recognises, read)
