"""An explanation, for the terminal: routes in words, then paths, sources and keywords."""

import math
from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from whyrank.analytics.authority.explanation import Comparison, Explanation, Path
from whyrank.graph.lookup import Node
from whyrank.render.text import number, plain, shortened, table


def percentages(parts: Sequence[float]) -> list[str]:
    """Shares of the total, rounded so that they add up to exactly 100%.

    >>> percentages([1, 1, 1])
    ['33.4%', '33.3%', '33.3%']
    """
    total = math.fsum(parts)
    exact = [1000 * part / total for part in parts]
    tenths = [math.floor(share) for share in exact]
    by_loss = sorted(range(len(parts)), key=lambda i: tenths[i] - exact[i])
    for position in by_loss[: 1000 - sum(tenths)]:
        tenths[position] += 1
    return [f"{share / 10:.1f}%" for share in tenths]


def explanation_text(why: Explanation) -> RenderableType:
    parts: list[RenderableType] = [_heading(why.node, why.score, why.rank, why.reason)]
    if why.versus:
        other = why.versus
        parts += [_heading(other.node, other.score, other.rank, other.reason), *_gaps(why, other)]
    elif why.score:
        parts += _accounts(why)
    return Group(*parts)


def _heading(node: Node, score: float, rank: int | None, reason: str | None) -> Text:
    place = f"ranks #{rank:,} with score {number(score)}" if rank else f"scores {number(score)}"
    heading = plain(node.name, "bold") + plain(f"  {node.type} {node.id}", "dim")
    return heading + Text("\n") + plain(f"{place}. {reason or ''}".rstrip())


def _accounts(why: Explanation) -> list[RenderableType]:
    routes = [(route.contribution, plain(route.words)) for route in why.routes]
    paths = [(path.contribution, _chain(path)) for path in why.paths]
    sources = [(s.contribution, plain(s.name) + plain(f"  {s.id}", "dim")) for s in why.sources]
    keywords = [(keyword.contribution, plain(keyword.keyword)) for keyword in why.keywords]
    longer = "" if why.subgraph.radius is None else f", and those over {why.subgraph.radius} edges"
    if not routes:
        longer += ". Raise --radius to see them"
    return [
        *_shares("Routes", routes, why.routes_remainder, f"other routes{longer}"),
        *_shares("Strongest paths", paths, why.paths_remainder, "other paths"),
        *_shares("Sources", sources, why.remainder, "other sources"),
        *(_shares("Keywords", keywords, 0, "") if why.result.base.keywords else []),
    ]


def _shares(
    title: str, parts: list[tuple[float, Text]], remainder: float, rest: str
) -> list[RenderableType]:
    *shares, left = percentages([*(part for part, _ in parts), remainder])
    rows = [(f"{share:>6}", text) for share, (_, text) in zip(shares, parts, strict=True)]
    if left != "0.0%":
        rows.append((f"{left:>6}", plain(rest, "dim")))
    return [Text(f"\n{title}", "bold"), table("", "", right=(0,), rows=rows)]


def _chain(path: Path) -> Text:
    if not path.steps:
        return plain("its own place in the base set")
    chain = Text()
    for node, step in zip(path.nodes, path.steps, strict=False):
        edge = f" –{step.edge.type}→ " if step.direction == "forward" else f" ←{step.edge.type}– "
        chain += plain(shortened(node.name, 44)) + plain(edge, "dim")
    return chain + plain("it", "italic")


def _gaps(why: Explanation, other: Comparison) -> list[RenderableType]:
    pairs = [(gap.contribution, gap.other_contribution, gap.words) for gap in other.routes]
    first, second = (sum(pair[side] for pair in pairs) for side in (0, 1))  # type: ignore[misc]
    pairs.append((max(why.score - first, 0), max(other.score - second, 0), "other routes"))
    pairs.append((why.score, other.score, "in all"))
    # One number of decimals for all, so that the columns can be added up by eye.
    decimals = 3 - math.floor(math.log10(max(why.score, other.score) or 1))
    rows = [
        (f"{mine:.{decimals}f}", f"{theirs:.{decimals}f}", f"{mine - theirs:+z.{decimals}f}", words)
        for mine, theirs, words in pairs
    ]
    return [Text(), table("first", "second", "gap", "route", right=(0, 1, 2), rows=rows)]
