"""A ranking, for the terminal."""

from collections.abc import Callable
from typing import Any

from rich.console import Group, RenderableType

from whyrank.analytics.search.result import SearchResult
from whyrank.graph.ranking import Ranking
from whyrank.render.text import in_brief, number, plain, table
from whyrank.spark.result import SparkResult

SHOWN_ROWS = 200


def ranking_table(ranking: Ranking) -> RenderableType:
    is_seed = ranking.is_seed if isinstance(ranking, SearchResult) else [False] * len(ranking)
    rows = (
        (
            ranking.settings.get("offset", 0) + rank,
            number(hit.score),
            hit.type,
            plain(hit.name, "bold") + plain(" (seed)" * is_seed[rank - 1], "dim"),
            *properties_of(ranking, rank - 1),
            plain(hit.id, "dim"),
        )
        for rank, hit in enumerate(ranking[:SHOWN_ROWS], 1)
    )
    header = "#", "score", "type", "name", *dict.fromkeys(ranking.settings.get("show", ())), "id"
    return with_rest(table(*header, right=(0, 1), rows=rows), len(ranking))


def with_rest(shown: RenderableType, count: int) -> RenderableType:
    if count <= SHOWN_ROWS:
        return shown
    rest = f"… and {count - SHOWN_ROWS:,} more. --csv and --json list them all."
    return Group(shown, plain(rest, "dim"))


def properties_of(ranking: Ranking, at: int) -> list[str]:
    return list(map(in_brief, ranking.shown[at].values())) if ranking.shown else []


def titled_ranking(
    title: str, ranking: Ranking, view: Callable[[Any], RenderableType] = ranking_table
) -> RenderableType:
    rows = view(ranking) if len(ranking) else plain("No results.", "dim")
    return Group(plain(title, "bold"), rows, "")


def spark_tables(result: SparkResult) -> RenderableType:
    parts: list[RenderableType] = []
    for query, ranking in result.rankings.items():
        parts.append(titled_ranking(query or "All nodes", ranking))
        if account := result.accounts.get(query):
            parts.append(plain(f"{account.node} scores {number(account.score)}."))
            shares = [(source.score, source.name, source.id) for source in account.sources]
            rows = (
                (f"{share / account.score:.1%}", plain(name), plain(id_, "dim"))
                for share, name, id_ in [*shares, (account.remainder, "other sources", "")]
            )
            if account.score:
                parts += [table("share", "source", "id", right=(0,), rows=rows), ""]
    return Group(*parts)
