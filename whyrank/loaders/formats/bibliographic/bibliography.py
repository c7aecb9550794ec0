"""The schema that every bibliography shares: papers, authors, venues and their editions."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from whyrank.graph.records import Properties
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.reading import EdgeRecord, NodeRecord, Reading, Records


class Author(NamedTuple):
    """`key` tells namesakes apart, where the source has one. Otherwise it is the name."""

    key: str
    name: str


class Paper(NamedTuple):
    id: str
    title: str | None
    year: int | None
    venue: str | None
    authors: Iterable[Author]
    cites: Iterable[str]
    properties: Properties
    line: int


def records(papers: Iterable[Paper], file: InputFile, reading: Reading) -> Records:
    reading.layout.text_properties |= {"title", "abstract", "keywords"}
    editions: set[str] = set()
    for paper in papers:
        line = paper.line
        if not isinstance(paper.title, str | None) or not isinstance(paper.venue, str | None):
            raise file.error("a title and a venue must be text.", line)
        facts = {"title": paper.title, "year": paper.year, **paper.properties}
        yield NodeRecord(paper.id, "Paper", paper.title, _present(facts), line)
        for author in paper.authors:
            yield NodeRecord(f"author:{author.key}", "Author", author.name, None, line)
            yield EdgeRecord(paper.id, f"author:{author.key}", "BY", line=line)
        for cited in paper.cites:
            if cited == paper.id:
                reading.skip("citations of a paper by itself", file, line, cited)
            else:
                yield EdgeRecord(paper.id, cited, "CITES", line=line)
        if paper.venue:
            name = f"{paper.venue} {paper.year}" if paper.year else paper.venue
            venue, edition = f"venue:{paper.venue}", f"edition:{paper.venue}/{paper.year or ''}"
            if edition not in editions:
                editions.add(edition)
                yield NodeRecord(venue, "Venue", paper.venue, None, line)
                yield NodeRecord(edition, "Edition", name, _present({"year": paper.year}), line)
                yield EdgeRecord(venue, edition, "HAS_EDITION", line=line)
            yield EdgeRecord(edition, paper.id, "CONTAINS", line=line)


def year_of(value: object) -> int | None:
    text = str(value).strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 4 else None


def text_of_inverted_index(index: Mapping[str, list[int]] | None) -> str:
    """
    >>> text_of_inverted_index({"to": [0, 4], "be": [1, 5], "or": [2], "not": [3]})
    'to be or not to be'
    """
    placed = sorted((int(at), word) for word, places in (index or {}).items() for at in places)
    return " ".join(word for _, word in placed)


def _present(facts: Properties) -> Properties:
    return {key: value for key, value in facts.items() if value not in (None, "", [])}
