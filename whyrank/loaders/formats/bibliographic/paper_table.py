"""Tables of papers with lists in their cells: Scopus, Web of Science, Lens, OpenAlex or any."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from whyrank.graph.records.records import Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.tables.cells import items_of
from whyrank.graph.tables.roles import column_key
from whyrank.graph.tables.rows import typed_rows
from whyrank.loaders.files.delimited import Table, any_table, find_table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.bibliographic import exports, openalex
from whyrank.loaders.formats.bibliographic.bibliography import plain_text, year_in
from whyrank.loaders.formats.bibliographic.exports import Entry
from whyrank.loaders.formats.bibliographic.paper_columns import (
    PaperColumns,
    has_paper_names,
    is_missing,
    paper_columns,
)
from whyrank.loaders.formats.bibliographic.people import authors_of, names_in
from whyrank.loaders.formats.bibliographic.references import references_in
from whyrank.loaders.formats.format import Format, chosen_format

ANY = "table of papers"
_OPENALEX = "OpenAlex CSV"
_PUBLISHERS = {
    "eid": "Scopus CSV", "author(s)_id": "Scopus CSV", "lens_id": "Lens CSV",
    "ut": "Web of Science table", "ti": "Web of Science table",
    "ut_(unique_wos_id)": "Web of Science table",
}  # fmt: skip
_ALSO_KEYWORDS = ("index_keywords", "keywords_plus", "mesh_terms")
_RESERVED = ("id", "type", "name", "title", "year", "doi", "abstract", "keywords", "kind")
_MINOR_ROLES = ("volume", "page", "pmid")


def format_for(file: InputFile, chosen: Mapping[str, str]) -> Format | None:
    table = find_table(file, has_paper_names) or any_table(file, 3)
    if table and "ti" in table.keys and table.delimiter == "\t":
        table = find_table(file, has_paper_names, quoted_tabs=False)
    if not (table and (columns := paper_columns(table, chosen))):
        return None
    name = next((name for key, name in _PUBLISHERS.items() if key in table.keys), ANY)
    if "openalex.org/W" in "".join(table.sample().get(columns.roles.get("id", ""), [])[:1]):
        name = _OPENALEX
    return chosen_format(name, partial(_read, table, columns, name))


def _read(
    table: Table, columns: PaperColumns, name: str, file: InputFile, load: LoadState
) -> Records:
    roles, lists = columns
    # OpenAlex flattens hundreds of nested fields.
    unused = [key for key in table.keys if name == _OPENALEX and re.search(r"\.|related", key)]
    if name == _OPENALEX:
        load.credit(openalex.CREDIT)
    shown = {role: key for role, key in roles.items() if role not in _MINOR_ROLES}
    table.describe(load, shown, set(table.keys) - set(unused))
    titles = {key: table.titles[table.keys.index(key)] for key in lists}
    reading = load.reading(file)
    reading.kept = [title for title in reading.kept if column_key(title) not in lists]
    return exports.records(_entries(table, roles, titles, unused, load), file, load)


def _entries(
    table: Table, roles: dict[str, str], lists: dict[str, str], unused: list[str], load: LoadState
) -> Iterator[Entry]:
    """`lists` has the title of each column that may list references."""
    wanted = tuple(dict.fromkeys([*roles.values(), *lists, *unused, *_ALSO_KEYWORDS]))
    keys = [f"own_{key}" if key in _RESERVED and key not in wanted else key for key in table.keys]
    for line, cells, others in typed_rows(replace(table, keys=keys), wanted, load, required=0):
        row = {key: "" if is_missing(c) else c for key, c in zip(wanted, cells, strict=True)}
        cell = defaultdict(str, {role: row[key] for role, key in roles.items()})
        keys_of_authors = [
            openalex.short(k.strip()) for k in re.split(r"[;|]", cell["author ids"].rstrip("; "))
        ]
        words = [cell["keywords"], *(row[key] for key in _ALSO_KEYWORDS)]
        is_pmid = roles.get("id") == "pmid" and cell["id"]
        yield Entry(
            id=f"PMID:{cell['id']}" if is_pmid else openalex.short(cell["id"]),
            title=plain_text(cell["title"]),
            year=year_in(cell["year"]),
            venue=cell["venue"],
            authors=openalex.apart(
                authors_of(names_in(cell["authors"]), keys_of_authors), openalex.short(cell["id"])
            ),
            doi=cell["doi"],
            references={title: references_in(row[key]) for key, title in lists.items()},
            properties={
                **(others or {}),
                **{role: cell[role] for role in ("kind", *_MINOR_ROLES)},
                "abstract": plain_text(cell["abstract"]),
                "keywords": list(dict.fromkeys(word for each in words for word in _words(each))),
            },
            line=line,
            other_ids=[cell["pmid"]],
            place=(cell["volume"], cell["page"]),
        )


def _words(cell: str) -> list[str]:
    return items_of(cell) or [word.strip() for word in re.split(r"[;|]", cell) if word.strip()]
