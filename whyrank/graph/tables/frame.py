"""A pandas data frame as a table of text, so that it is read as its CSV file would be."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from whyrank.errors import InputError, listed
from whyrank.graph.arrays.columns import Coded
from whyrank.graph.records.edge_values import NEGATIONS
from whyrank.graph.records.records import EdgeBlock
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import roles
from whyrank.graph.tables.cells import TypedCell, clean_cell
from whyrank.graph.tables.rows import Row, check_keys

_BATCH = 10_000
_STANDARD = {*roles.NODE_COLUMNS, *roles.EDGE_COLUMNS, *roles.END_COLUMNS}


class FrameTable:
    """Line n is the frame's nth row. Messages name a row by its index."""

    def __init__(self, frame: pd.DataFrame, name: str, required: tuple[str, ...]) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{name} is a {type(frame).__name__}, not a pandas DataFrame.")
        self.name, self.origin = name, self
        self.titles = [clean_cell(title) for title in frame.columns]
        self.keys = roles.with_roles(list(map(roles.column_key, self.titles)), {})
        self.frame = frame.set_axis(self.keys, axis="columns")
        check_keys(self)
        ends = (self.frame[key] for key in ("source", "target") if key in self.keys)
        self.list_keys = [str(end.name) for end in ends if _has_lists(end)]
        for key in required:
            if key not in self.keys:
                raise InputError(f"{name} has no column {key!r}, only {listed(self.titles)}.")

    def place(self, line: int | None) -> str:
        return f"{self.name}, row {self.frame.index[line - 1]}" if line else self.name

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    def rows(self, *, announce: bool = True) -> Iterator[Row]:
        for start in range(0, len(self.frame), _BATCH):
            batch = self.frame.iloc[start : start + _BATCH]
            columns = [_cells(column, key not in _STANDARD) for key, column in batch.items()]
            for line, cells in enumerate(map(list, zip(*columns, strict=True)), start + 1):
                if any(cells) and cells != self.titles:
                    yield line, cells

    def has_words(self) -> bool:
        """Whether a column besides the standard ones may hold text."""
        others = (kind for key, kind in self.frame.dtypes.items() if key not in _STANDARD)
        return any(kind.kind not in "iufbmM" for kind in others)

    def plain_edges(self) -> EdgeBlock | None:
        """All edges at once, without their properties, or None if a row needs a second look."""
        if self.frame.empty or self.list_keys or {*self.keys} & {*roles.END_COLUMNS, *NEGATIONS}:
            return None
        try:
            sources, targets, types = map(self._coded, ("source", "target", "type"))
            given = self.frame.get("probability", pd.Series(np.nan, range(len(self.frame))))
            probabilities: Any = given.infer_objects().to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            return None
        ids, kinds = [*sources.labels, *targets.labels], list(map(relationship_type, types.labels))
        if (
            not all(id_ and id_[0] != "[" for id_ in ids)
            or self.titles[self.keys.index("source")] in sources.labels
            or not roles.DIRECTIONS.isdisjoint(kinds)
            or ((probabilities < 0) | (probabilities > 1)).any()
        ):
            return None
        ends = sources.codes, targets.codes + len(sources.labels)
        return EdgeBlock(ids, *ends, Coded(types.codes, kinds), probabilities, 1)

    def _coded(self, key: str) -> Coded:
        if key not in self.keys:
            return Coded(np.zeros(len(self.frame), np.int32), [""])
        codes, values = pd.factorize(self.frame[key], use_na_sentinel=False)
        return Coded(codes, _cells(pd.Series(values), keeps_values=False))


def _has_lists(column: "pd.Series[Any]") -> bool:
    return column.dtype == object and bool({list, np.ndarray} & set(map(type, column)))


def _cells(column: "pd.Series[Any]", keeps_values: bool) -> list[str]:
    """With `keeps_values`, lists and floats travel beside their text."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    read: Callable[[object], str] = _list_or_text if _has_lists(column) else clean_cell
    if keeps_values:
        read = _typed_cell if column.dtype.kind == "f" else _list_or_text
    return ["" if is_missing else read(value) for value, is_missing in pairs]


def _list_or_text(value: object) -> str:
    if isinstance(value, np.ndarray | tuple):
        value = np.asarray(value, object).tolist()
    return _typed_cell(value) if isinstance(value, list) else clean_cell(value)


def _typed_cell(value: object) -> TypedCell:
    cell = TypedCell(clean_cell(value))
    cell.value = value
    return cell
