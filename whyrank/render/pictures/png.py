"""Paints a scene as PNG, with Matplotlib, which brings its own font."""

import io
import warnings

from matplotlib import patches, patheffects
from matplotlib.figure import Figure
from matplotlib.path import Path

from whyrank.render.pictures.scene import Scene
from whyrank.render.pictures.svg import BAND_OPACITY

_POINTS_PER_INCH = 72
# A sharp picture, unless that would take more pixels than this.
_SCALE, _MOST_PIXELS = 2.0, 40e6


def png(scene: Scene) -> bytes:
    figure = Figure((scene.width / _POINTS_PER_INCH, scene.height / _POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.axis("off")
    for curve in scene.curves:
        path = Path(curve.points, [Path.MOVETO] + [Path.CURVE4] * (len(curve.points) - 1))
        axes.add_artist(
            patches.PathPatch(path, fill=False, ec=curve.colour, lw=curve.width, alpha=BAND_OPACITY)
        )
    for triangle in scene.triangles:
        axes.add_artist(patches.Polygon(triangle.points, fc=triangle.colour, lw=0))
    for x, y, width, height, fill, stroke, border, *_ in scene.rectangles:
        style = "round,pad=0,rounding_size=4"
        axes.add_artist(
            patches.FancyBboxPatch((x, y), width, height, style, fc=fill, ec=stroke, lw=border)
        )
    for label in scene.labels:
        axes.text(
            label.x,
            label.y,
            label.text,
            size=label.size,
            color=label.colour,
            weight="bold" if label.bold else "normal",
            parse_math=False,
            path_effects=(
                [patheffects.withStroke(linewidth=2.5, foreground="w")] if label.halo else []
            ),
        )
    scale = min(_SCALE, (_MOST_PIXELS / (scene.width * scene.height)) ** 0.5)
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format="png", dpi=_POINTS_PER_INCH * scale, facecolor="w")
    return buffer.getvalue()
