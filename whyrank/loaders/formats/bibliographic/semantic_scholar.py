"""Semantic Scholar: answers of the Graph API, and the data sets of papers and citations."""

from collections.abc import Iterator

from whyrank.graph.records.records import EdgeRecord, LoadState, Records
from whyrank.loaders.files import json_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.json_stream import JsonObject
from whyrank.loaders.formats.bibliographic import exports
from whyrank.loaders.formats.bibliographic.bibliography import year_of
from whyrank.loaders.formats.bibliographic.exports import REFERENCES, Entry
from whyrank.loaders.formats.bibliographic.matching.people import authors_of
from whyrank.loaders.formats.format import Format

CREDIT = "Semantic Scholar (semanticscholar.org)"
_LISTS = ("data", "papers", "recommendedPapers")
_WRAPPERS = ("citingPaper", "citedPaper")
_ENDS = ("citingcorpusid", "citedcorpusid")


def read_papers(file: InputFile, load: LoadState) -> Records:
    load.credit(CREDIT)
    return exports.records(exports.json_entries(file, _papers, _entry), file, load)


def read_citations(file: InputFile, load: LoadState) -> Records:
    load.directed.add("CITES")
    for citation, line in json_stream.objects(file):
        citing, cited = (_corpus_id(citation.get(end)) for end in _ENDS)
        if citing and cited:
            yield EdgeRecord(citing, cited, "CITES", line=line)
        else:
            load.skip(exports.UNRESOLVED, file, line)


def _papers(value: JsonObject) -> Iterator[JsonObject]:
    if lists := [value[key] for key in _LISTS if key in value]:
        for item in lists[0] or ():
            yield from _papers(item)
    else:
        yield next((value[key] for key in _WRAPPERS if key in value), value)


def _entry(given: JsonObject, line: int) -> Entry:
    # The data sets have the API's keys in lower case.
    paper = {key.lower(): value for key, value in given.items() if value is not None}
    ids, journal = paper.get("externalids", {}), paper.get("journal", {})
    volume, pages = (str(journal.get(key) or "").strip() for key in ("volume", "pages"))
    people, corpus_id = paper.get("authors", ()), _corpus_id(paper.get("corpusid"))
    venues = paper.get("venue"), paper.get("publicationvenue", {}).get("name"), journal.get("name")
    return Entry(
        id=str(paper.get("paperid", corpus_id)),
        title=str(paper.get("title", "")),
        year=year_of(paper.get("year") or paper.get("publicationdate", "")[:4]),
        venue=str(next(filter(None, venues), "")),
        authors=authors_of(
            [person.get("name") or "" for person in people],
            [str(person.get("authorId") or "") for person in people],
        ),
        doi=str(ids.get("DOI") or paper.get("doi") or ""),
        references={REFERENCES: list(map(_reference, paper.get("references", ())))},
        properties={
            "abstract": str(paper.get("abstract") or paper.get("tldr", {}).get("text") or ""),
            "keywords": list(map(str, paper.get("fieldsofstudy", ()))),
            "url": str(paper.get("url", "")),
            "volume": volume,
            "pages": "".join(pages.split()),
            "cited_by_count": int(paper["citationcount"]) if "citationcount" in paper else None,
        },
        line=line,
        other_ids=[corpus_id, str(ids.get("PubMed") or "")],
        place=(volume, pages.partition("-")[0].strip()),
        cited_by=list(map(_reference, paper.get("citations", ()))),
    )


def _corpus_id(number: object) -> str:
    return f"CorpusId:{number}" if number else ""


def _reference(other: JsonObject | str) -> str:
    return other if isinstance(other, str) else str(other.get("paperId") or other.get("title"))


def _has_papers(file: InputFile) -> bool:
    keys = json_stream.first_keys(file)
    is_wrapped = bool(keys & {*_LISTS, *_WRAPPERS}) and '"paperId"' in file.head
    is_paper = keys & {"paperId", "corpusid"} and keys & {"title", "authors", "references"}
    return is_wrapped or bool(is_paper)


PAPERS = Format("Semantic Scholar papers", _has_papers, read_papers)
CITATIONS = Format(
    "Semantic Scholar citations",
    lambda file: json_stream.first_keys(file).issuperset(_ENDS),
    read_citations,
)
