"""Which results have a picture, and how one is saved."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from whyrank import analytics
from whyrank.errors import UsageError, listed
from whyrank.graph.display import Drawable, html_of, svg_of
from whyrank.render import pictures, terminal

SUFFIXES = (".svg", ".png", ".html")


class _View(NamedTuple):
    diagram: "pictures.diagram.Diagram"
    text: Callable[[], Any]


def draw(result: object, path: str | os.PathLike[str]) -> None:
    """Draw a `result` to a `path` that ends in .svg, .png or .html.

    Explanations, diverse picks and `between` subgraphs have pictures.

    >>> whyrank.draw(whyrank.explain(whyrank.search(papers, "olap"), "P7"), "why.svg")
    """
    path, view = Path(path), _view(result)
    check_suffix(path)
    shapes = pictures.scene.scene_of(view.diagram)
    if path.suffix.lower() == ".png":
        path.write_bytes(pictures.png.png(shapes))
    elif path.suffix.lower() == ".svg":
        path.write_text(pictures.svg.svg(shapes), encoding="utf-8")
    else:
        path.write_text(
            pictures.page.page(shapes.title, pictures.svg.svg(shapes), view.text()),
            encoding="utf-8",
        )


def check_suffix(path: Path | None, allowed: tuple[str, ...] = SUFFIXES) -> None:
    if path and path.suffix.lower() not in allowed:
        raise UsageError(f"Cannot tell what to write to {path.name}. End it in {listed(allowed)}.")


@svg_of.register(Drawable)
def svg_text(result: object) -> str:
    return _svg(_view(result))


def shapes_of(result: object) -> dict[str, Any]:
    return pictures.shapes.shapes(_view(result).diagram)


@html_of.register(Drawable)
def _html_text(result: object) -> str:
    view = _view(result)
    return pictures.page.fragment(_svg(view), view.text())


def _svg(view: _View) -> str:
    return pictures.svg.svg(pictures.scene.scene_of(view.diagram))


def _view(result: object) -> _View:
    if isinstance(result, analytics.Explanation):
        return _View(
            pictures.flow_diagram.flow_diagram(result), lambda: terminal.explanation_text(result)
        )
    if isinstance(result, analytics.DiverseResult):
        return _View(
            pictures.path_diagrams.picks_diagram(result), lambda: terminal.picks_with_paths(result)
        )
    if isinstance(result, analytics.Subgraph):
        return _View(
            pictures.path_diagrams.subgraph_diagram(result), lambda: terminal.subgraph_text(result)
        )
    raise UsageError(f"A {type(result).__name__} has no picture.")
