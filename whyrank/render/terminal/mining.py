"""Predicted links, groups and patterns, for the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.errors import listed
from whyrank.render.text import number, plain, shortened, table

if TYPE_CHECKING:
    from whyrank.analytics.links.evaluation import LinkEvaluation
    from whyrank.analytics.links.result import Links
    from whyrank.analytics.patterns.patterns import Patterns
    from whyrank.analytics.shared.groups import Groups

SHOWN_GROUPS = 50


def links_table(result: Links) -> RenderableType:
    rows = []
    for rank, found in enumerate(result.predictions, 1):
        paths = [" – ".join(shortened(node.name, 30) for node in path) for path in found.via]
        shared = int(found.features.get("common-neighbours", 0))
        evidence = (
            f"{shared} shared neighbours, as " if shared > len(paths) else ("via " if paths else "")
        )
        ends = (plain(shortened(end.name, 60), "bold") for end in (found.source, found.target))
        rows.append((rank, number(found.score), *ends, plain(evidence + "; ".join(paths), "dim")))
    return table("#", "score", "from", f"{result.type} to", "evidence", right=(0, 1), rows=rows)


def evaluation_table(result: LinkEvaluation) -> RenderableType:
    settings = result.settings
    rows = [
        (
            row.method + (" (baseline)" if row.method == "degree" else ""),
            f"{row.auc:.3f}",
            f"{row.hits:.3f}",
        )
        for row in result.methods
    ]
    about = (
        f"{settings['tested']:,} held-out {settings['edge']} edges, each against 100 random targets"
    )
    return Group(
        table("method", "AUC", f"hits@{settings['k']}", right=(1, 2), rows=rows),
        plain(about, "dim"),
    )


def groups_table(result: Groups) -> RenderableType:
    rows = []
    for rank, group in enumerate(result.groups[:SHOWN_GROUPS], 1):
        names = [shortened(result.graph.node(id_).name, 24) for id_ in group.ids[:5]]
        sizes = (f"{value:,.6g}" for value in (len(group.ids), group.inside, group.outside))
        members = listed(names) + (", …" if len(group.ids) > 5 else "")
        rows.append(
            (rank, *sizes, plain(shortened(group.representative.name, 50), "bold"), members)
        )
    parts: list[RenderableType] = [
        table(
            "#", "size", "inside", "outside", "representative", "members", right=range(4), rows=rows
        )
    ]
    if len(result.groups) > SHOWN_GROUPS:
        parts.append(
            plain(f"… and {len(result.groups) - SHOWN_GROUPS:,} more. --csv lists all.", "dim")
        )
    measures = [
        f"{name.replace('_', ' ')} {number(value)}" for name, value in result.measures.items()
    ]
    return Group(*parts, *([Text(), plain(", ".join(measures).capitalize())] if measures else []))


def patterns_table(result: Patterns) -> RenderableType:
    rows = [
        (rank, size, f"{support:,}", text)
        for rank, (size, support, text) in enumerate(result.rows(), 1)
    ]
    return table("#", "edges", "support", "pattern", right=(0, 1, 2), rows=rows)
