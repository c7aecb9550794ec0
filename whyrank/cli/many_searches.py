"""Prints the results of a file of queries as they come, as one table, CSV file or JSON document."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import whyrank
from whyrank import analytics, loaders
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form
from whyrank.cli.source import Source
from whyrank.errors import CAVEATS
from whyrank.graph.labels import LabelledQuery
from whyrank.render import terminal as views
from whyrank.render.text import one_line

Answers = Iterable[tuple[LabelledQuery, "whyrank.SearchResult"]]


def search_file(source: Source, path: Path, form: Form, **settings: Any) -> None:
    """A query that has both a text and seeds is searched by its text, as in `evaluate`."""
    queries = loaders.read_searches(path, source.encoding)
    texts = [query.text for query in queries]
    seeds = [None if query.text else query.seeds for query in queries]
    results = whyrank.search_many(source.graph, texts, seeds=seeds, **settings)
    answers = zip(queries, results, strict=True)
    if form.as_csv:
        _as_csv(_with_notes(answers), analytics.columns_of(source.graph, texts, **settings))
    else:
        (_as_json if form.as_json else _as_tables)(_with_notes(answers))


def _with_notes(answers: Answers) -> Answers:
    for query, hits in answers:
        yield query, hits
        terminal.notices(
            replace(each, cause=one_line(f"Query {query.id}: {each.cause}"))
            for each in hits.notices
            if each.code not in CAVEATS
        )


def _as_tables(answers: Answers) -> None:
    for query, hits in answers:
        read = f" (read as {hits.reading['summary']})" if hits.base.question else ""
        terminal.show(views.titled_ranking(f"{query.id}: {_title(query)}{read}", hits))


def _as_csv(answers: Answers, columns: list[str]) -> None:
    show = list(dict.fromkeys(columns))
    answers = (
        (q, replace(hits, settings=hits.settings | {"show": show}, notices=()))
        for q, hits in answers
    )
    terminal.stream_csv(_rows(*answer) for answer in answers)


def _rows(query: LabelledQuery, hits: whyrank.SearchResult) -> terminal.Rows:
    names, rows = hits.as_table()
    ranked = enumerate(rows, hits.request.offset + 1)
    header = "query_id", "query", "rank", *names
    return header, ((query.id, _title(query), at, *row) for at, row in ranked)


def _as_json(answers: Answers) -> None:
    entries = ({"id": q.id, "query": q.text or None, **hits.to_dict()} for q, hits in answers)
    terminal.stream_json("queries", entries)


def _title(query: LabelledQuery) -> str:
    return query.text or ", ".join(query.seeds)
