"""Which results have a picture, and how one is saved."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from whyrank.errors import UsageError, listed
from whyrank.graph.display import Drawable, svg_of

SUFFIXES = (".svg", ".png", ".html")


class _View(NamedTuple):
    diagram: Any
    text: Callable[[], Any]


def draw(result: object, path: str | os.PathLike[str]) -> None:
    """Draw an explanation, diverse picks or a `between` subgraph, as .svg, .png or .html."""
    from whyrank.render.pictures import page, scene, svg

    path, view = Path(path), _view(result)
    check_suffix(path)
    shapes = scene.scene_of(view.diagram)
    if path.suffix.lower() == ".png":
        from whyrank.render.pictures.png import png

        path.write_bytes(png(shapes))
    elif path.suffix.lower() == ".svg":
        path.write_text(svg.svg(shapes), encoding="utf-8")
    else:
        path.write_text(page.page(shapes.title, svg.svg(shapes), view.text()), encoding="utf-8")


def check_suffix(path: Path | None, allowed: tuple[str, ...] = SUFFIXES) -> None:
    if path and path.suffix.lower() not in allowed:
        raise UsageError(f"Cannot tell what to write to {path.name}. End it in {listed(allowed)}.")


@svg_of.register(Drawable)
def svg_text(result: object) -> str:
    from whyrank.render.pictures import scene, svg

    return svg.svg(scene.scene_of(_view(result).diagram))


def _view(result: object) -> _View:
    from whyrank.analytics.authority.explanation import Explanation
    from whyrank.analytics.diverse.between import Subgraph
    from whyrank.analytics.diverse.result import DiverseResult
    from whyrank.render.connections import picks_with_paths, subgraph_text
    from whyrank.render.explanations import explanation_text
    from whyrank.render.pictures.flow_diagram import flow_diagram
    from whyrank.render.pictures.path_diagrams import picks_diagram, subgraph_diagram

    if isinstance(result, Explanation):
        return _View(flow_diagram(result), lambda: explanation_text(result))
    if isinstance(result, DiverseResult):
        return _View(picks_diagram(result), lambda: picks_with_paths(result))
    if isinstance(result, Subgraph):
        return _View(subgraph_diagram(result), lambda: subgraph_text(result))
    raise UsageError(f"A {type(result).__name__} has no picture.")
