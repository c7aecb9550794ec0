"""Turns a diagram into plain shapes with coordinates, which any backend can paint."""

import textwrap
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from whyrank.render.pictures import layout
from whyrank.render.pictures.diagram import Band, Box, Diagram, tint
from whyrank.render.text import one_line, shortened

INK, FAINT = "#1f2328", "#59636e"
MARGIN, HEADER = 24.0, 84.0
LEAST_GAP = 70.0
LINE, LINE_LETTERS = 15.0, 32
# Of the font size. Wide enough for DejaVu Sans, so that no common font overflows.
_LETTER_WIDTH = 0.56

Point = tuple[float, float]


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str
    stroke_width: float
    tooltip: str = ""
    box: Box | None = None


class Curve(NamedTuple):
    """A start point, then three points for each cubic Bézier segment."""

    points: list[Point]
    width: float
    colour: str
    tooltip: str
    band: Band | None = None


class Triangle(NamedTuple):
    points: list[Point]
    colour: str


class Label(NamedTuple):
    """`x` is the left end of the text and `y` its baseline."""

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    halo: bool = False

    @property
    def right(self) -> float:
        return self.x + _letters(self.text) * self.size * (_LETTER_WIDTH + 0.08 * self.bold)


class _Column(NamedTuple):
    left: float
    right: float
    gap: float


@dataclass
class Scene:
    title: str
    curves: list[Curve] = field(default_factory=list)
    triangles: list[Triangle] = field(default_factory=list)
    rectangles: list[Rectangle] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    width: float = 0.0
    height: float = 0.0


def scene_of(diagram: Diagram, *, with_header: bool = True) -> Scene:
    scene = Scene(one_line(diagram.title))
    lines = {box.key: _wrapped(box.title) for box in diagram.boxes}
    heights = {key: LINE * len(title) + 26 for key, title in lines.items()}
    slots, routes = layout.arrange(diagram, heights)
    columns = _columns(diagram, lines, routes)
    for box in diagram.boxes:
        _add_box(scene, box, slots[box.key], columns[box.column], lines[box.key])
    taken: list[Label] = []
    for band, spans in sorted(routes, key=lambda route: -route[0].width):
        _add_band(scene, band, spans, columns, slots[band.target] is spans[-1].end, taken)
    scene.labels += taken
    if with_header:
        _add_header(scene, diagram)

    points = [(r.x + r.width, r.y + r.height) for r in scene.rectangles]
    points += [(x, y + curve.width / 2) for curve in scene.curves for x, y in curve.points]
    points += [(label.right, label.y) for label in scene.labels]
    scene.width, scene.height = (round(max(axis) + MARGIN) for axis in zip(*points, strict=True))
    return scene


def _columns(
    diagram: Diagram, lines: dict[str, list[str]], routes: list[tuple[Band, list[layout.Span]]]
) -> list[_Column]:
    """Each column is as wide as its text, and each gap as its labels."""
    columns, left = [], MARGIN
    for number in range(max(box.column for box in diagram.boxes) + 1):
        boxes = [box for box in diagram.boxes if box.column == number]
        texts = [Label(0, 0, line, 12) for box in boxes for line in lines[box.key]]
        texts += [Label(0, 0, shortened(box.caption, 38), 10) for box in boxes]
        labels = [band.label for band, spans in routes if spans[0].start.column == number]
        gap = max((Label(0, 0, shortened(text, 26), 9.5).right for text in labels), default=0)
        right = left + max((text.right for text in texts), default=0) + 18
        columns.append(_Column(left, right, max(gap + 45, LEAST_GAP)))
        left = right + columns[-1].gap
    return columns


def _add_header(scene: Scene, diagram: Diagram) -> None:
    scene.labels.append(Label(MARGIN, 28, shortened(diagram.title, 100), 15, bold=True))
    scene.labels.append(Label(MARGIN, 47, shortened(diagram.subtitle, 190), 11.5, FAINT))
    x = MARGIN
    for name, colour in sorted(diagram.legend.items()):
        scene.rectangles.append(Rectangle(x, 57, 12, 12, tint(colour, 0.3), colour, 1))
        scene.labels.append(Label(x + 17, 67, shortened(name, 30), 11, FAINT))
        x = scene.labels[-1].right + 16
    for name, colour in sorted(diagram.band_legend.items()):
        scene.curves.append(Curve([(x, 63), (x, 63), (x + 20, 63), (x + 20, 63)], 5, colour, ""))
        scene.labels.append(Label(x + 25, 67, shortened(name, 30), 10, FAINT))
        x = scene.labels[-1].right + 16


def _add_box(scene: Scene, box: Box, slot: layout.Slot, column: _Column, lines: list[str]) -> None:
    x, width, middle = column.left, column.right - column.left, HEADER + slot.y
    fill, border = tint(box.colour, 0.26 if box.strong else 0.09), 2.5 if box.strong else 1.0
    top = middle - slot.height / 2
    scene.rectangles.append(
        Rectangle(x, top, width, slot.height, fill, box.colour, border, one_line(box.tooltip), box)
    )
    y = middle - LINE * len(lines) / 2 + 4
    for number, line in enumerate(lines):
        scene.labels.append(Label(x + 9, y + LINE * number, line, 12))
    scene.labels.append(Label(x + 9, y + LINE * len(lines), shortened(box.caption, 38), 10, FAINT))


def _add_band(
    scene: Scene,
    band: Band,
    spans: list[layout.Span],
    columns: list[_Column],
    rightward: bool,
    taken: list[Label],
) -> None:
    points: list[Point] = []
    for span in spans:
        column = columns[span.start.column]
        start = column.right, HEADER + span.start_y
        end = columns[span.end.column].left, HEADER + span.end_y
        bend = column.right + column.gap / 2
        if span.start.column == span.end.column:
            end = start[0], end[1]
            bend = start[0] + min(30 + abs(end[1] - start[1]) / 5, column.gap - 10)
        # The three points before all but the first span run straight through a column.
        points += [points[-1], start, start] if points else [start]
        points += [(bend, start[1]), (bend, end[1]), end]
    scene.curves.append(
        Curve(points, band.width, band.colour, one_line(band.tooltip or band.label), band)
    )
    if band.arrow:
        (x, y), back = (points[-1], -7) if rightward else (points[0], 7)
        scene.triangles.append(Triangle([(x, y), (x + back, y - 4), (x + back, y + 4)], FAINT))

    # A label sits where its band starts, or else further along. The widest bands choose first.
    text, (x, y) = shortened(band.label, 26), points[0]
    for shift in (0, 11, -11, 22):
        label = Label(x + 6, y + 3.5 + shift, text, 9.5, halo=True)
        if text and all(other.x != label.x or abs(other.y - label.y) >= 10.5 for other in taken):
            taken.append(label)
            return


def _letters(text: str) -> float:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + 0.8 * wide + 0.2 * sum(map(str.isupper, text))


def _wrapped(title: str) -> list[str]:
    title = one_line(title).strip() or "(no name)"
    width = int(LINE_LETTERS * len(title) / _letters(title)) + 1
    return textwrap.wrap(title, width, max_lines=3, placeholder="…")
