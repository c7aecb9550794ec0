"""dblp.xml, from any year, with or without its DTD."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, nullcontext
from functools import lru_cache
from itertools import islice
from typing import Any

from whyrank import progress
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import LoadState, Records, Skipped
from whyrank.loaders.files import xml_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.bibliographic import bibliography
from whyrank.loaders.formats.bibliographic.bibliography import Paper
from whyrank.loaders.formats.format import Format
from whyrank.processes import in_second_process

PUBLICATIONS = {
    "article", "inproceedings", "proceedings", "book", "incollection",
    "phdthesis", "mastersthesis", "www", "data",
}  # fmt: skip
# Always lists, so that a property has one type on every node.
_REPEATABLE = {"editor", "ee", "isbn", "note", "cdrom", "school", "stream", "rel"}
_year_of = lru_cache(256)(bibliography.year_of)
# For a smaller file, starting a second process takes longer than it saves.
LARGE = 8 << 20
_ROWS_AT_ONCE = 200


def recognises(file: InputFile) -> bool:
    return file.head.lstrip().startswith("<") and bool(re.search(r"<dblp[\s>/]", file.head))


def read(file: InputFile, load: LoadState) -> Records:
    load.credit("dblp computer science bibliography (dblp.org)")
    is_shared = file.path.stat().st_size >= LARGE and (os.cpu_count() or 1) > 1
    papers = _from_second_process(file, load) if is_shared else _papers(file, load)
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


def _from_second_process(file: InputFile, load: LoadState) -> Iterator[Paper]:
    """That one parses, while this one stores what has been parsed so far."""
    with (
        progress.task(f"Reading {file.name}", file.path.stat().st_size) as advance,
        closing(in_second_process(_batches, file)) as batches,
    ):
        for rows, bytes_read, skipped in batches:
            advance(bytes_read)
            for reason, more in skipped.items():
                load.skipped.setdefault(reason, Skipped(reason, 0, more.first)).count += more.count
            yield from map(Paper._make, rows)


def _batches(file: InputFile) -> Iterator[tuple[list[tuple[Any, ...]], int, dict[str, Skipped]]]:
    """Papers as plain tuples, which pickle sooner, with the bytes read and what was skipped."""
    load, amounts = LoadState(), list[int]()
    rows, is_done = map(tuple, _papers(file, load)), False
    while not is_done:
        with progress.reporting_to(lambda *_: nullcontext(amounts.append)):
            some = list(islice(rows, _ROWS_AT_ONCE))
        yield some, sum(amounts), load.skipped.copy()
        amounts.clear()
        load.skipped.clear()
        is_done = not some
