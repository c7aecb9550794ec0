"""The schema that every bibliography shares: papers, authors, venues and their editions."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from whyrank.graph.arrays.columns import Coded
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import (
    EdgeBlock,
    EdgeRecord,
    LoadState,
    NodeBlock,
    NodeRecord,
    Records,
)
from whyrank.loaders.files.input_file import InputFile

_BLOCK = 200
_TAG = re.compile(r"</?(?:[ibup]|em|su[bp]|inf|scp|span|h\d|(?:jats|mml):[\w-]+)(?: [^<>]*)?>")
_OPTIONAL_TEXT = {str, type(None)}


class Author(NamedTuple):
    """`key` tells namesakes apart, where the source has one. Otherwise it is the name."""

    key: str
    name: str


class Paper(NamedTuple):
    id: str
    title: str | None
    year: int | None
    venue: str | None
    authors: Sequence[tuple[str, str]]  # As `Author`.
    cites: Sequence[str]
    properties: Properties
    line: int


def records(papers: Iterable[Paper], file: InputFile, load: LoadState) -> Records:
    load.layout.text_properties |= {"title", "abstract", "keywords"}
    # A record for each node and edge would take most of the time, so they go in blocks.
    names, editions = dict[str, str](), set[str]()
    for some in _in_blocks(papers):
        ids, titles, years, venues, authors, _, properties, lines = zip(*some, strict=True)
        if not {*map(type, titles), *map(type, venues)} <= _OPTIONAL_TEXT:
            odd = next(p for p in some if not {type(p.title), type(p.venue)} <= _OPTIONAL_TEXT)
            raise file.error("a title and a venue must be text.", odd.line)
        facts = [
            _present({"title": title, "year": year, **more})
            for title, year, more in zip(titles, years, properties, strict=True)
        ]
        yield NodeBlock(ids, "Paper", titles, facts, lines)
        written_by = [[f"author:{key}" for key, _ in those] for those in authors]
        if new := list(_new_authors(written_by, authors, lines, names)):
            keys, spellings, first_lines = zip(*new, strict=True)
            yield NodeBlock(keys, "Author", spellings, (), first_lines)
        cited = [
            _others(paper, file, load) if paper.id in paper.cites else paper.cites for paper in some
        ]
        yield from _edges("BY", ids, written_by, lines)
        yield from _edges("CITES", ids, cited, lines)
        yield from _in_venues(some, editions)


def _in_blocks(papers: Iterable[Paper]) -> Iterator[list[Paper]]:
    block = []
    try:
        for paper in papers:
            block.append(paper)
            if len(block) == _BLOCK:
                yield block
                block = []
    except Exception:  # The papers before a faulty one tell where that is.
        yield from filter(None, [block])
        raise
    yield from filter(None, [block])


def _new_authors(
    ids: Iterable[list[str]],
    authors: Iterable[Sequence[tuple[str, str]]],
    lines: Iterable[int],
    names: dict[str, str],
) -> Iterator[tuple[str, str, int]]:
    """Those whose id or name is new, with their lines. `names` has the names so far."""
    for its_ids, its_authors, line in zip(ids, authors, lines, strict=True):
        for at, id_ in enumerate(its_ids):
            if names.get(id_, False) != (name := its_authors[at][1]):
                names[id_] = name
                yield id_, name, line


def _others(paper: Paper, file: InputFile, load: LoadState) -> list[str]:
    reason = "citations of a paper by itself"
    load.skip(reason, file, paper.line, paper.id, paper.cites.count(paper.id))
    return [cited for cited in paper.cites if cited != paper.id]


def _in_venues(papers: list[Paper], known: set[str]) -> Records:
    papers = [paper for paper in papers if paper.venue]
    editions = [f"edition:{paper.venue}/{paper.year or ''}" for paper in papers]
    for edition, paper in zip(editions, papers, strict=True):
        if edition not in known:
            known.add(edition)
            venue, year, line = paper.venue, paper.year, paper.line
            name = f"{venue} {year}" if year else venue
            yield NodeRecord(f"venue:{venue}", "Venue", venue, None, line)
            yield NodeRecord(edition, "Edition", name, _present({"year": year}), line)
            yield EdgeRecord(f"venue:{venue}", edition, "HAS_EDITION", line=line)
    yield from _edges("CONTAINS", editions, [(p.id,) for p in papers], [p.line for p in papers])


def _edges(
    kind: str, sources: Sequence[str], targets: Sequence[Sequence[str]], lines: Sequence[int]
) -> Records:
    """From each source to its own targets."""
    if any(targets):
        owners = np.repeat(np.arange(len(sources)), list(map(len, targets)))
        yield EdgeBlock(
            [*sources, *chain.from_iterable(targets)],
            owners,
            len(sources) + np.arange(len(owners)),
            Coded(np.zeros(len(owners), np.int32), [kind]),
            np.full(len(owners), np.nan),
            lines[-1],
            np.array(lines)[owners],
        )


def year_of(value: object) -> int | None:
    text = str(value).strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 4 else None


def year_in(date: str) -> int | None:
    """
    >>> year_in("2020 Mar-Apr"), year_in("03/2001"), year_in("in press")
    (2020, 2001, None)
    """
    return int(found[0]) if (found := re.search(r"(?<!\d)[12]\d{3}", date)) else None


def plain_text(marked: str) -> str:
    """Without the HTML and JATS tags that publishers leave in titles and abstracts."""
    return " ".join(html.unescape(_TAG.sub("", marked)).split())


def text_of_inverted_index(index: Mapping[str, list[int]] | None) -> str:
    """
    >>> text_of_inverted_index({"to": [0, 4], "be": [1, 5], "or": [2], "not": [3]})
    'to be or not to be'
    """
    placed = sorted((int(at), word) for word, places in (index or {}).items() for at in places)
    return " ".join(word for _, word in placed)


def _present(facts: Properties) -> Properties:
    if all(facts.values()):
        return facts
    return {key: value for key, value in facts.items() if value not in (None, "", [])}
