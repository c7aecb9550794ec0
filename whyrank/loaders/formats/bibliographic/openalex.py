"""OpenAlex works: pages of the API, or the JSON lines of a snapshot."""

from typing import Any

from whyrank.graph.records.records import Records
from whyrank.graph.records.state import LoadState
from whyrank.loaders.files import json_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.bibliographic import bibliography
from whyrank.loaders.formats.bibliographic.bibliography import Author, Paper
from whyrank.loaders.formats.format import Format


def recognises(file: InputFile) -> bool:
    marks = ("openalex.org/W", "openalex.org\\/W", '"referenced_works"', '"authorships"')
    return json_stream.looks_like_json(file) and any(mark in file.head for mark in marks)


def read(file: InputFile, load: LoadState) -> Records:
    load.credit("OpenAlex (openalex.org)")
    papers = (_paper(work, file, line) for work, line in json_stream.objects(file))
    return bibliography.records(papers, file, load)


def _paper(work: dict[str, Any], file: InputFile, line: int) -> Paper:
    if not work.get("id"):
        raise file.error("this work has no id.", line)
    source = (work.get("primary_location") or {}).get("source") or work.get("host_venue") or {}
    people = [authorship.get("author") or {} for authorship in work.get("authorships") or ()]
    return Paper(
        id=_short(work["id"]),
        title=work.get("title") or work.get("display_name"),
        year=bibliography.year_of(work.get("publication_year")),
        venue=source.get("display_name"),
        authors=[
            Author(_short(person["id"]) if person.get("id") else name, name)
            for person in people
            if (name := person.get("display_name") or person.get("id"))
        ],
        cites=[_short(cited) for cited in work.get("referenced_works") or ()],
        properties={
            "abstract": bibliography.text_of_inverted_index(work.get("abstract_inverted_index")),
            "keywords": [
                k["display_name"] for k in work.get("keywords") or () if "display_name" in k
            ],
            "kind": work.get("type"),
            **{key: work.get(key) for key in ("doi", "language", "cited_by_count")},
        },
        line=line,
    )


def _short(url: str) -> str:
    return url.rpartition("/")[2]


FORMAT = Format("OpenAlex works", recognises, read)
