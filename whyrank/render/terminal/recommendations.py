"""Learned routes, and lists whose rows have reasons, for the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.graph.schema import nouns
from whyrank.render.terminal.rankings import SHOWN_ROWS, properties_of, with_rest
from whyrank.render.text import ByWidth, in_lines, number, plain, shortened, table

if TYPE_CHECKING:
    from whyrank.analytics.recommend.result import Recommendations
    from whyrank.analytics.routes.routes import Direction, Routes

_LEGEND = (
    "weight: what a usual flow along the route adds to a score. "
    "joins: the share of the hidden pairs that it connects."
)


def recommendations_table(hits: Recommendations) -> RenderableType:
    # A reason takes a millisecond or more, so only those of the rows that are shown are found.
    reasons = hits.evidence.reasons(hits.positions[:SHOWN_ROWS])
    shown, wide, narrow = dict.fromkeys(hits.settings.get("show", ())), [], []
    for at, (hit, reason) in enumerate(zip(hits[:SHOWN_ROWS], reasons, strict=True)):
        place, cells = (at + 1, number(hit.score)), properties_of(hits, at)
        name, id_ = plain(hit.name, "bold"), plain(hit.id, "dim")
        wide.append((*place, hit.type, name, *cells, id_, reason))
        named = name if hit.id == hit.name else name + Text("  ") + id_
        narrow.append((*place, in_lines(named, plain(reason)), *cells))
    tables = ByWidth(
        table("#", "score", "type", "name", *shown, "id", "reason", right=(0, 1), rows=wide),
        table("#", "score", "name, id and reason", *shown, right=(0, 1), rows=narrow),
    )
    return with_rest(tables, len(hits))


def routes_text(found: Routes, k: int) -> RenderableType:
    parts = [part for way in found.directions for part in _direction(found.type, way, k)]
    return Group(*parts, plain(_LEGEND, "dim"))


def _direction(kind: str, way: Direction, k: int) -> Iterator[RenderableType]:
    arrow = f"←{kind}–" if way.reverse else f"–{kind}→"
    title = plain(f"{way.start} {arrow} {' or '.join(way.ends)}", "bold")
    yield title + plain(f"  for a given {nouns(way.start)[0]}{', as saved' * way.saved}", "dim")
    wide, narrow = [], []
    for route in way.routes[: k or None]:
        figures, path = (f"{route.weight:.2f}", f"{route.reach:.0%}"), plain(route.path, "cyan")
        example = " → ".join(shortened(node.name, 30) for node in route.example)
        wide.append((*figures, route.words, path, example))
        lines = [plain(route.words), path, *[plain(f"as in {example}", "dim")] * bool(example)]
        narrow.append((*figures, in_lines(*lines)))
    yield ByWidth(
        table("weight", "joins", "route", "path", "example", right=(0, 1), rows=wide),
        table("weight", "joins", "route, path and example", right=(0, 1), rows=narrow),
    )
    if left := len(way.routes) - len(wide):
        yield plain(f"… and {left:,} more. -k 0 lists all.", "dim")
    if quality := way.quality:
        yield plain(
            f"On {quality.tested:,} held-out edge{'s' * (quality.tested != 1)}: "
            f"MRR {quality.mrr:.3f}, hits@10 {quality.hits:.3f}. "
            f"Popularity: {quality.popularity_mrr:.3f}, {quality.popularity_hits:.3f}."
        )
    else:
        yield plain("These are untested: too few edges could be held out, or no route joins them.")
    yield Text()
