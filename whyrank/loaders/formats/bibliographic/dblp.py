"""dblp.xml, from any year, with or without its DTD."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, nullcontext
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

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
Row = tuple[Any, ...]
Parser = Callable[[InputFile, LoadState], Iterable[Row]]

# For a smaller file, starting the process takes longer than it saves.
LARGE = 8 << 20
_ROWS_AT_ONCE = 200


def recognises(file: InputFile) -> bool:
    return file.head.lstrip().startswith("<") and bool(re.search(r"<dblp[\s>/]", file.head))


def read(file: InputFile, load: LoadState) -> Records:
    load.credit("dblp computer science bibliography (dblp.org)")
    papers = map(Paper._make, parsed(_papers, file, load))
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


class _Parcel(NamedTuple):
    rows: list[Row]
    bytes_read: int
    skipped: list[Skipped]


def parsed(parser: Parser, file: InputFile, load: LoadState) -> Iterator[Row]:
    """What `parser` yields, perhaps as plain tuples. It may tell `load` only what it skips."""
    if (size := file.path.stat().st_size) < LARGE or (os.cpu_count() or 1) < 2:
        yield from parser(file, load)
        return
    with (
        progress.task(f"Reading {file.name}", size) as advance,
        closing(in_second_process(_parcels, parser, file)) as parcels,
    ):
        for rows, bytes_read, skipped in parcels:
            advance(bytes_read)
            for more in skipped:
                load.skipped.setdefault(more.reason, Skipped(more.reason, 0, more.first))
                load.skipped[more.reason].count += more.count
            yield from rows


def _parcels(parser: Parser, file: InputFile) -> Iterator[_Parcel]:
    load, amounts = LoadState(), list[int]()
    rows, is_done = map(tuple, parser(file, load)), False
    while not is_done:
        with progress.reporting_to(lambda *_: nullcontext(amounts.append)):
            some = list(islice(rows, _ROWS_AT_ONCE))
        yield _Parcel(some, sum(amounts), list(load.skipped.values()))
        amounts.clear()
        load.skipped.clear()
        is_done = not some
