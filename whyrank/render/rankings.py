"""Rankings and diverse picks, for the terminal."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from whyrank.analytics.diverse.result import BestPath, DiverseResult
from whyrank.graph.ranking import Ranking
from whyrank.render.text import number, plain, shortened, table

SHOWN_ROWS = 200
SHOWN_PATHS = 4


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


def picks_with_paths(result: DiverseResult) -> RenderableType:
    parts: list[RenderableType] = []
    for rank, (hit, paths) in enumerate(zip(result, result.paths, strict=True), 1):
        about = f"  {hit.type} {hit.id}, score {number(hit.score)}"
        parts.append(plain(f"{rank:>2}. ") + plain(hit.name, "bold") + plain(about, "dim"))
        strongest = sorted(paths, key=lambda path: -path.probability)[:SHOWN_PATHS]
        rows = [(f"{path.probability:.3g}", _chain(path)) for path in paths if path in strongest]
        if len(paths) > SHOWN_PATHS:
            rows.append(("", plain(f"and {len(paths) - SHOWN_PATHS} weaker paths", "dim")))
        parts.append(Padding.indent(table("", "", right=(0,), rows=rows), 4))
    return Group(*parts)


def _chain(path: BestPath) -> Text:
    chain = plain(shortened(path.nodes[0].name, 40))
    for edge, node in zip(path.edges, path.nodes[1:], strict=True):
        chain += plain(f" –{edge.probability:.2g}– ", "dim") + plain(shortened(node.name, 40))
    return chain
