"""Papers from reference managers and citation indexes, whose references are written out.

They wait on disk until all files are read, since a later record may revise or add to a paper.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

from whyrank.errors import listed
from whyrank.graph.records.batches import Properties, without_empty
from whyrank.graph.records.node_properties import OLD_IDS
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.tables.roles import TOTALS
from whyrank.loaders.files import json_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.json_stream import JsonObject
from whyrank.loaders.formats.bibliographic import bibliography
from whyrank.loaders.formats.bibliographic.bibliography import AUTHOR, Author, Paper, plain_text
from whyrank.loaders.formats.bibliographic.matching.identities import Identities, Pair, paired
from whyrank.loaders.formats.bibliographic.matching.people import share_a_name
from whyrank.loaders.formats.bibliographic.matching.references import DOI, Work, Works, pieces_of

REFERENCES = "references"
UNRESOLVED = "references to papers that are not in the files"
_TITLE_IN_AN_ID = 75
# Unlike a BibTeX key, these name one paper in every file.
_GLOBAL_IDS = ("PMID:", "WOS:", "2-s2.0-")


class Entry(NamedTuple):
    """`references` has a list for each field that may hold them. `place` is volume and page.

    An entry with a `revision` replaces those of its id that have no higher one.
    """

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
    cited_by: Sequence[str] = ()
    revision: tuple[int, ...] = ()

    @property
    def first_author(self) -> str:
        return self.authors[0].name if self.authors else ""


class _Held(NamedTuple):
    """An entry on disk."""

    file: InputFile
    offset: int
    revision: tuple[int, ...]


def records(entries: Iterable[Entry], file: InputFile, load: LoadState) -> Records:
    """None yet: they come when the load closes."""
    load.shared(_Library).add(entries, file)
    return iter(())


def withdraw(id_: str, file: InputFile, line: int, load: LoadState) -> None:
    """Take back the entry with a revision that has this id."""
    if load.shared(_Library).held.pop(id_, None):
        load.skip("papers that a later record deletes", file, line, id_)
    else:
        load.skip("orders to delete a paper that is not in the files", file, line, id_)


def json_entries(
    file: InputFile,
    papers_in: Callable[[JsonObject], Iterable[JsonObject]],
    entry: Callable[[JsonObject, int], Entry],
) -> Iterator[Entry]:
    for value, line in json_stream.objects(file):
        try:
            yield from (entry(paper, line) for paper in papers_in(value))
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise file.error(f"a field here is not as in a paper ({error!r}).", line) from error


class _Library:
    def __init__(self, load: LoadState) -> None:
        self.load, self.works, self.dois = load, Works(), dict[str, str]()
        self.venues, self.held = {"": ""}, dict[str | int, _Held]()
        self.entries_of = defaultdict[Work, list[_Held]](list)
        self.in_file = defaultdict[InputFile, list[tuple[Work, _Held]]](list)
        # A file's references may use its own keys, which another file has for other papers.
        self.keys = defaultdict[InputFile, dict[str, Work]](dict)

    def add(self, entries: Iterable[Entry], file: InputFile) -> None:
        load = self.load
        load.closing.append((file, partial(self._records, file)))
        for entry in entries:
            doi = found[0].lower() if (found := DOI.search(entry.doi)) else ""
            is_bare = not (doi or (entry.title and (entry.authors or entry.venue)))
            if is_bare and {entry.id.lower(), entry.title.lower()} <= {"", *TOTALS}:
                load.skip("records with no title or id", file, entry.line)
                continue
            facts = {**entry.properties, "doi": doi}
            facts["abstract"] = plain_text(facts["abstract"])
            tidy = entry._replace(title=plain_text(entry.title), doi=doi, properties=facts)
            held = _Held(file, load.properties.put({"entry": tidy}), entry.revision)
            key = entry.id if entry.revision else held.offset
            if earlier := self.held.get(key):
                load.skip("records that a later revision replaces", file, entry.line, entry.id)
            if not earlier or earlier.revision <= entry.revision:
                self.held[key] = held

    def _entry(self, held: _Held) -> Entry:
        entry: Entry = self.load.properties.get(held.offset)["entry"]
        return entry

    @cached_property
    def _people(self) -> Identities:
        """It takes all entries, each matched with its work."""
        authors, ties = dict[Author, None](), list[Pair]()
        for held in self.held.values():
            work = self._work_of(entry := self._entry(held), held.file)
            authors.update(dict.fromkeys(entry.authors))
            for earlier in self.entries_of[work][:1]:
                ties += paired(self._entry(earlier).authors, entry.authors)
            self.entries_of[work].append(held)
            self.in_file[held.file].append((work, held))
        return Identities(authors, ties, self.load.existing, self.load.aliases)

    def _work_of(self, entry: Entry, file: InputFile) -> Work:
        if work := self._earlier(entry):
            self.load.skip("repeated papers, merged with the first", file, entry.line, work.id)
        else:
            work = Work(self._new_id(entry), entry.year, entry.first_author, *entry.place)
        self.dois[work.id] = self.dois.get(work.id) or entry.doi
        self.works.add(work, entry.title, [work.id, entry.doi, *entry.other_ids], *entry.place)
        if entry.id and entry.id != work.id:
            self.keys[file][entry.id] = work
        return work

    def _records(self, file: InputFile) -> Records:
        people = self._people
        yield from bibliography.records(self._papers(file, people), file, self.load)
        while people.other_keys:
            key, others = people.other_keys.popitem()
            yield NodeRecord(
                AUTHOR + key, "Author", None, {OLD_IDS: [AUTHOR + k for k in sorted(others)]}
            )
        yield from self._citations(file)

    def _papers(self, file: InputFile, people: Identities) -> Iterator[Paper]:
        for work, held in self.in_file[file]:
            if held is self.entries_of[work][0]:
                entries = list(map(self._entry, self.entries_of[work]))
                whole = reduce(_merged, entries)
                # Indexes differ in a journal's capitals and stops.
                venue = self.venues.setdefault("".join(pieces_of(whole.venue)), whole.venue) or None
                authors = people.of_paper([entry.authors for entry in entries])
                yield Paper(
                    work.id,
                    whole.title,
                    whole.year,
                    venue,
                    authors,
                    (),
                    whole.properties,
                    whole.line,
                )

    def _earlier(self, entry: Entry) -> Work | None:
        """The same paper. The chapters of a book may share a DOI, and editorials a title."""
        if entry.id.startswith(_GLOBAL_IDS) and entry.id in self.dois:
            return self.works.with_id(entry.id)
        for work in self.works.with_title(entry.title):
            if work.id == entry.id or (entry.doi and entry.doi == self.dois[work.id]):
                return work
            is_alike = work.year == entry.year and share_a_name(
                work.first_author, entry.first_author
            )
            marks = (entry.doi, *entry.place), (self.dois[work.id], work.volume, work.page)
            differs = any(a and b and a.lower() != b.lower() for a, b in zip(*marks, strict=True))
            if is_alike and not differs and len(entry.title.split()) > 3:
                return work
        return None if entry.title else self.works.with_id(entry.id or entry.doi)

    def _new_id(self, entry: Entry) -> str:
        """Two files may use one key for different papers."""
        words = entry.title.lower()[:_TITLE_IN_AN_ID].split()
        wanted = entry.id or entry.doi or "-".join(filter(None, [*words, str(entry.year or "")]))
        id_, count = wanted, 1
        while id_ in self.dois:
            id_ = f"{wanted}-{(count := count + 1)}"
        return id_

    def _citations(self, file: InputFile) -> Records:
        pairs, missed = defaultdict[str, list[tuple[Work, Work, int]]](list), Counter[str]()
        own, first_line = self.keys[file], 0
        for work, held in self.in_file[file]:
            entry = self._entry(held)
            if not (any(entry.references.values()) or entry.cited_by):
                continue
            first_line = first_line or entry.line
            for name, references in entry.references.items():
                found = [own.get(text) or self.works.meant_by(text) for text in references]
                citers = [own.get(text) or self.works.meant_by(text) for text in entry.cited_by]
                pairs[name] += [
                    (work, other, entry.line) for other in dict.fromkeys(found) if other
                ]
                pairs[name] += [(other, work, entry.line) for other in citers if other]
                missed[name] += found.count(None) + citers.count(None)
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
            self.load.skip(UNRESOLVED, file, first_line, count=missed[name])
        self.load.directed.add("CITES")
        for work, other, line in pairs[name]:
            ends = (other.id, work.id) if is_turned else (work.id, other.id)
            if work == other:
                self.load.skip("citations of a paper by itself", file, line, work.id)
            else:
                yield EdgeRecord(*ends, "CITES", line=line)


def _merged(first: Entry, later: Entry) -> Entry:
    """The first one's facts, with what only the later has, and the text of both."""
    ones, others = first.properties, later.properties
    shorter, longer = sorted((ones["abstract"], others["abstract"]), key=len)
    words = [set(re.findall(r"\w+", text.casefold())) for text in (shorter, longer)]
    texts = {
        "abstract": longer if words[0] <= words[1] else f"{longer} {shorter}",
        "keywords": list(dict.fromkeys([*ones["keywords"], *others["keywords"]])),
    }
    return first._replace(
        title=first.title or later.title,
        year=first.year or later.year,
        venue=first.venue or later.venue,
        properties=others | without_empty(ones) | texts,
    )


def _are_citers(name: str, pairs: list[tuple[Work, Work, int]]) -> bool:
    """Whether a list has the papers that cite: by its name, or since they nearly all came later."""
    words = "".join(pieces_of(name))
    if "ref" in words or words.startswith(("citedby", "citing")):
        return "ref" not in words
    gaps = [other.year - work.year for work, other, _ in pairs if work.year and other.year]
    return sum(gap > 0 for gap in gaps) > 4 * sum(gap < 0 for gap in gaps) + 1
