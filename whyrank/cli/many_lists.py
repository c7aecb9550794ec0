"""Stores or prints the recommendations for all nodes, as they come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import whyrank
from whyrank import analytics, progress
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form
from whyrank.cli.source import Source
from whyrank.render import terminal as views

Lists = Iterable["whyrank.Recommendations"]
# Notices that are about one node are counted.
_COUNTED = {
    "popular": "no route leads to a new partner, so they got the most popular",
    "no_results": "no candidate is left",
}


def recommend_all(
    source: Source, relationship: str, write: str | None, form: Form, *, reasons: bool,
    **options: Any,
) -> None:  # fmt: skip
    every = whyrank.recommend_many(source.graph, None, relationship, **options)
    total = len(analytics.everyone(source.graph, relationship, options["reverse"]))
    counts = Counter[str]()

    def noted(advance: progress.Advance) -> Iterator[whyrank.Recommendations]:
        for hits in every:
            counts.update(each.code for each in hits.notices)
            terminal.notices(each for each in hits.notices if each.code not in _COUNTED)
            yield hits
            advance(1)

    with progress.task(f"Recommending for {total:,} nodes", total) as advance:
        if write is None:
            _print(noted(advance), form, reasons)
        else:
            source.db.write(noted(advance), write, reasons=reasons)
    for code, said in _COUNTED.items():
        if counts[code]:
            terminal.warn(f"For {counts[code]:,} of the {total:,} nodes, {said}.")
    if write is not None:
        stored = source.overlay(write)
        if form.as_json:
            terminal.print_json(stored)
        terminal.say(f"Wrote {stored['edges']:,} edges as {write}. To read them in Cypher:")
        terminal.say(f"  {stored['cypher']}", "cyan")


def _print(lists: Lists, form: Form, reasons: bool) -> None:
    kind = whyrank.Recommendations if reasons else whyrank.Ranking

    def as_table(hits: Any) -> terminal.Rows:
        names, rows = kind.as_table(hits)
        ranked = ((hits.node.id, hits.node.name, at, *row) for at, row in enumerate(rows, 1))
        return ("node_id", "node_name", "rank", *names), ranked

    def as_json(hits: Any) -> object:
        return {"node": hits.node._asdict(), **kind.to_dict(hits)}

    if form.as_json:
        terminal.stream_json("lists", map(as_json, lists))
    elif form.as_csv:
        terminal.stream_csv(map(as_table, lists))
    else:
        view = views.recommendations_table if reasons else views.ranking_table
        for hits in lists:
            terminal.show(views.titled_ranking(str(hits.node), hits, view))
