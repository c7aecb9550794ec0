"""dblp.xml, from any year, with or without its DTD."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import Records
from whyrank.graph.records.state import LoadState
from whyrank.loaders.files import second_process, xml_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.bibliographic import bibliography
from whyrank.loaders.formats.bibliographic.bibliography import Paper
from whyrank.loaders.formats.format import Format

PUBLICATIONS = {
    "article", "inproceedings", "proceedings", "book", "incollection",
    "phdthesis", "mastersthesis", "www", "data",
}  # fmt: skip
# Always lists, so that a property has one type on every node.
_REPEATABLE = {"editor", "ee", "isbn", "note", "cdrom", "school", "stream", "rel"}
_year_of = lru_cache(256)(bibliography.year_of)


def recognises(file: InputFile) -> bool:
    return file.head.lstrip().startswith("<") and bool(re.search(r"<dblp[\s>/]", file.head))


def read(file: InputFile, load: LoadState) -> Records:
    load.credit("dblp computer science bibliography (dblp.org)")
    papers = map(Paper._make, second_process.parsed(_papers, file, load))
    return bibliography.records(papers, file, load)


def _papers(file: InputFile, load: LoadState) -> Iterator[Paper]:
    for element, line in xml_stream.records(file, load, None):
        key = element.get("key", "").strip()
        fields: dict[str, list[str]] = defaultdict(list)
        for child in () if (is_person := key.startswith("homepages/")) else element[:]:
            # A title may hold markup, such as <i> and <sub>.
            text = "".join(child.itertext()) if len(child) else child.text
            if text and (words := text.split()):
                fields[child.tag].append(" ".join(words))

        if is_person or (element.tag == "www" and fields["title"] == ["Home Page"]):
            load.skip("person records, which are not publications", file, line, key)
        elif element.tag not in PUBLICATIONS:
            load.skip(f"<{element.tag}> elements, which are not publications", file, line)
        elif not key:
            raise file.error(f"this <{element.tag}> has no key.", line)
        else:
            cites = fields.pop("cite", [])
            if unresolved := cites.count("..."):
                load.skip("citations that DBLP gives as '...'", file, line, count=unresolved)
                cites = [cited for cited in cites if cited != "..."]
            title = " ".join(fields.pop("title", ()))
            year = _year_of(years[0]) if (years := fields.pop("year", None)) else None
            venues = fields.get("booktitle") or fields.get("journal")
            authors = [(name, name) for name in fields.pop("author", ())]
            properties: Properties = {"kind": element.tag, **element.attrib}
            del properties["key"]
            for name, values in fields.items():
                properties[name] = values if name in _REPEATABLE else "; ".join(values)
            venue = venues[0] if venues else None
            yield Paper(key, title, year, venue, authors, cites, properties, line)


FORMAT = Format("dblp.xml", recognises, read)
