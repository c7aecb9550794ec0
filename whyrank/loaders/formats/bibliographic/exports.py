"""Papers from reference managers and citation indexes, whose references are written out.

They resolve once all files are read. Until then they wait on disk.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from whyrank.errors import listed
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import EdgeRecord, LoadState, Records
from whyrank.graph.tables.roles import TOTALS
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.bibliographic import bibliography
from whyrank.loaders.formats.bibliographic.bibliography import Author, Paper
from whyrank.loaders.formats.bibliographic.references import DOI, Work, Works, pieces_of

REFERENCES = "references"
_TITLE_IN_AN_ID = 75


class Entry(NamedTuple):
    """`references` has a list for each field that may hold them. `place` is volume and page."""

    id: str
    title: str
    year: int | None
    venue: str
    authors: Sequence[Author]
    doi: str
    references: Mapping[str, Sequence[str]]
    properties: Properties
    line: int
    other_ids: Sequence[str] = ()
    place: tuple[str, str] = "", ""


class _Waiting(NamedTuple):
    work: Work
    offset: int
    line: int


def records(entries: Iterable[Entry], file: InputFile, load: LoadState) -> Records:
    return bibliography.records(load.shared(_Library).papers(entries, file), file, load)


class _Library:
    def __init__(self, load: LoadState) -> None:
        self.load, self.works, self.dois = load, Works(), dict[str, str]()
        self.venues = {"": ""}

    def papers(self, entries: Iterable[Entry], file: InputFile) -> Iterator[Paper]:
        load, waiting, own = self.load, list[_Waiting](), dict[str, Work]()
        load.closing.append((file, partial(self._citations, file, waiting, own)))
        for entry in entries:
            doi = found[0].lower() if (found := DOI.search(entry.doi)) else ""
            if not (doi or entry.title) and entry.id.lower() in ("", *TOTALS):
                load.skip("records with no title or id", file, entry.line)
                continue
            if work := self._earlier(entry, doi):
                load.skip("repeated papers, merged with the first", file, entry.line, work.id)
            else:
                first_author = entry.authors[0].name if entry.authors else ""
                work = Work(self._new_id(entry, doi), entry.year, first_author, *entry.place)
                self.dois[work.id] = doi
                facts = {**entry.properties, "doi": doi}
                title, year, venue, authors = entry[1:5]
                # Indexes differ in a journal's capitals and stops.
                venue = self.venues.setdefault("".join(pieces_of(venue)), venue)
                yield Paper(work.id, title, year, venue or None, authors, (), facts, entry.line)
            self.works.add(work, entry.title, [work.id, doi, *entry.other_ids], *entry.place)
            if entry.id and entry.id != work.id:
                own[entry.id] = work
            if any(entry.references.values()):
                waiting.append(
                    _Waiting(work, load.properties.put({**entry.references}), entry.line)
                )

    def _earlier(self, entry: Entry, doi: str) -> Work | None:
        """The same paper. The chapters of a book may share a DOI, and editorials a title."""
        for work in self.works.with_title(entry.title):
            if work.id == entry.id or (doi and doi == self.dois[work.id]):
                return work
            names = [set(pieces_of(name.replace(" ", ","))) for name in _firsts(work, entry)]
            is_alike = work.year == entry.year and any(len(n) > 1 for n in names[0] & names[1])
            marks = (doi, *entry.place), (self.dois[work.id], work.volume, work.page)
            differs = any(a and b and a.lower() != b.lower() for a, b in zip(*marks, strict=True))
            if is_alike and not differs and len(entry.title.split()) > 3:
                return work
        return None if entry.title else self.works.with_id(entry.id or doi)

    def _new_id(self, entry: Entry, doi: str) -> str:
        """Two files may use one key for different papers."""
        words = entry.title.lower()[:_TITLE_IN_AN_ID].split()
        wanted = entry.id or doi or "-".join(filter(None, [*words, str(entry.year or "")]))
        id_, count = wanted, 1
        while id_ in self.dois:
            id_ = f"{wanted}-{(count := count + 1)}"
        return id_

    def _citations(self, file: InputFile, waiting: list[_Waiting], own: dict[str, Work]) -> Records:
        pairs, missed = defaultdict[str, list[tuple[Work, Work, int]]](list), Counter[str]()
        for work, offset, line in waiting:
            for name, references in self.load.properties.get(offset).items():
                found = [own.get(text) or self.works.meant_by(text) for text in references]
                pairs[name] += [(work, other, line) for other in dict.fromkeys(found) if other]
                missed[name] += found.count(None)
        if not pairs:
            return
        name = max(pairs, key=lambda name: len(pairs[name]))
        reading, is_turned = self.load.reading(file), _are_citers(name, pairs[name])
        if name != REFERENCES or len(pairs) > 1:
            reading.roles["cited by" if is_turned else REFERENCES] = name
            reading.unused += [other for other in pairs if other != name]
        if len(pairs) > 1:
            counts = listed(f"{other} {len(found):,}" for other, found in pairs.items())
            reading.remark = f"Of its lists of references, {name} resolves most ({counts})."
        if missed[name]:
            reason = "references to papers that are not in the files"
            self.load.skip(reason, file, waiting[0].line, count=missed[name])
        self.load.directed.add("CITES")
        for work, other, line in pairs[name]:
            ends = (other.id, work.id) if is_turned else (work.id, other.id)
            if work == other:
                self.load.skip("citations of a paper by itself", file, line, work.id)
            else:
                yield EdgeRecord(*ends, "CITES", line=line)


def _firsts(work: Work, entry: Entry) -> tuple[str, str]:
    return work.first_author, entry.authors[0].name if entry.authors else ""


def _are_citers(name: str, pairs: list[tuple[Work, Work, int]]) -> bool:
    """Whether a list has the papers that cite: by its name, or since they nearly all came later."""
    words = "".join(pieces_of(name))
    if "ref" in words or words.startswith(("citedby", "citing")):
        return "ref" not in words
    gaps = [other.year - work.year for work, other, _ in pairs if work.year and other.year]
    return sum(gap > 0 for gap in gaps) > 4 * sum(gap < 0 for gap in gaps) + 1
