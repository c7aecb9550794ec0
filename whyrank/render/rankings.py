"""A ranking, for the terminal."""

from rich.console import Group, RenderableType

from whyrank.graph.ranking import Ranking
from whyrank.render.text import number, plain, table

SHOWN_ROWS = 200


def ranking_table(ranking: Ranking) -> RenderableType:
    rows = (
        (rank, number(hit.score), hit.type, plain(hit.name, "bold"), plain(hit.id, "dim"))
        for rank, hit in enumerate(ranking[:SHOWN_ROWS], 1)
    )
    shown = table("#", "score", "type", "name", "id", right=(0, 1), rows=rows)
    if len(ranking) <= SHOWN_ROWS:
        return shown
    rest = f"… and {len(ranking) - SHOWN_ROWS:,} more. --csv and --json list them all."
    return Group(shown, plain(rest, "dim"))
