"""Places a diagram's boxes in columns, with few crossings (Sugiyama's method).

A band that skips a column gets a thin slot in it, so that it never runs behind a box.
"""

from dataclasses import dataclass, field
from itertools import combinations, pairwise
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

from whyrank.render.pictures.diagram import Band, Diagram

BOX_GAP = 14.0
SLOT_GAP = 7.0
PORT_GAP = 2.0
_SWEEPS = 8


@dataclass(eq=False)
class Slot:
    """A box, or the room for a band that passes. `y` is its middle."""

    column: int
    height: float
    is_box: bool
    y: float = 0.0
    left: list["Span"] = field(default_factory=list)
    right: list["Span"] = field(default_factory=list)


@dataclass(eq=False)
class Span:
    """The part of a band between two neighbouring columns, or within one."""

    start: Slot
    end: Slot
    width: float
    start_y: float = 0.0
    end_y: float = 0.0


def arrange(
    diagram: Diagram, heights: dict[str, float]
) -> tuple[dict[str, Slot], list[tuple[Band, list[Span]]]]:
    """The boxes' slots by key, and each band's spans from left to right. The top is at 0."""
    boxes = {box.key: Slot(box.column, heights[box.key], is_box=True) for box in diagram.boxes}
    columns: list[list[Slot]] = [[] for _ in range(max(s.column for s in boxes.values()) + 1)]
    for slot in boxes.values():
        columns[slot.column].append(slot)
    routes = [(band, _spans(band, boxes, columns)) for band in diagram.bands]
    for slot in boxes.values():
        slot.height = max(slot.height, _stack(slot.left) + 10, _stack(slot.right) + 10)

    _order(columns)
    for _ in range(_SWEEPS):
        for column in (*columns, *reversed(columns)):
            _settle(column, [_mean_y(slot, _neighbours(slot)) for slot in column])
    top = min(slot.y - slot.height / 2 for column in columns for slot in column)
    for slot in (slot for column in columns for slot in column):
        slot.y -= top
    for slot in (slot for column in columns for slot in column):
        _assign_ports(slot)
    return boxes, routes


def _spans(band: Band, boxes: dict[str, Slot], columns: list[list[Slot]]) -> list[Span]:
    first, last = sorted((boxes[band.source], boxes[band.target]), key=lambda slot: slot.column)
    between = [Slot(at, band.width, is_box=False) for at in range(first.column + 1, last.column)]
    for slot in between:
        columns[slot.column].append(slot)
    spans = [Span(start, end, band.width) for start, end in pairwise([first, *between, last])]
    for span in spans:
        span.start.right.append(span)
        (span.end.right if span.start.column == span.end.column else span.end.left).append(span)
    return spans


def _order(columns: list[list[Slot]]) -> None:
    """Sort each column by its neighbours' places, back and forth, and keep the best try."""
    tries = []
    for column in columns:
        _settle(column, [0.0] * len(column))
    for sweep in range(_SWEEPS):
        backward = sweep % 2 == 0
        for column in reversed(columns) if backward else columns:
            column.sort(key=lambda s: _mean_y(s, _neighbours(s, left=not backward, right=backward)))
            _settle(column, [0.0] * len(column))
        tries.append((sum(map(_crossings, columns)), sweep, [list(column) for column in columns]))
    columns[:] = min(tries)[2]
    for column in columns:
        _settle(column, [0.0] * len(column))


def _settle(column: list[Slot], wishes: list[float]) -> None:
    """Move a column's slots as near to their wishes as their order and heights allow."""
    gaps = [
        (above.height + below.height) / 2 + (BOX_GAP if above.is_box and below.is_box else SLOT_GAP)
        for above, below in pairwise(column)
    ]
    if column:
        offsets = np.cumsum([0.0, *gaps])
        for slot, y in zip(column, isotonic_regression(wishes - offsets).x + offsets, strict=True):
            slot.y = float(y)


def _neighbours(slot: Slot, *, left: bool = True, right: bool = True) -> list[Slot]:
    return [span.start for span in slot.left if left] + [_far(s, slot) for s in slot.right if right]


def _far(span: Span, slot: Slot) -> Slot:
    return span.start if span.end is slot else span.end


def _mean_y(slot: Slot, others: list[Slot]) -> float:
    return fmean(other.y for other in others) if others else slot.y


def _crossings(column: list[Slot]) -> int:
    spans = [span for slot in column for span in slot.left]
    return sum((a.start.y - b.start.y) * (a.end.y - b.end.y) < 0 for a, b in combinations(spans, 2))


def _stack(spans: list[Span]) -> float:
    return sum(span.width + PORT_GAP for span in spans) - PORT_GAP


def _assign_ports(slot: Slot) -> None:
    for side in (slot.left, slot.right):
        # Thin bands spread out over the box, which leaves room for their labels.
        spare = max(slot.height - 10 - _stack(side), 0) / max(len(side), 1)
        y = slot.y - (_stack(side) + spare * (len(side) - 1)) / 2
        for span in sorted(side, key=lambda span: _far(span, slot).y):
            if span.start is slot:
                span.start_y = y + span.width / 2
            else:
                span.end_y = y + span.width / 2
            y += span.width + PORT_GAP + spare
