"""Finds the header and the delimiter of a table, however a spreadsheet saved it."""

import csv
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any

from whyrank import limits
from whyrank.errors import InputError
from whyrank.graph.records.records import LoadState
from whyrank.graph.tables.roles import column_key
from whyrank.graph.tables.rows import Row, check_keys
from whyrank.loaders.files.formulas import is_guarded, unguarded
from whyrank.loaders.files.input_file import InputFile

DELIMITERS = "\t,;|"
HEADER_WITHIN = 100
BESIDE = "cells beside the table"
_BARE_NA = re.compile(r'("[^"]*")|(?<![^\t,;|])NA(?![^\t,;|\n])')
# A row that ends inside a quoted cell.
_OPEN_CELL = re.compile(r'(?:^|[\t,;|])"(?:[^"]|"")*+$')
_CLOSED_CELL = re.compile(r'"(?:[^"]|"")*+"')
_LOOKAHEAD, _SAMPLE = 20, 500
csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD))


@dataclass(frozen=True)
class Table:
    file: InputFile
    delimiter: str
    header_line: int
    titles: list[str]
    keys: list[str]
    quoted: bool = True
    has_comments: bool = False

    @property
    def origin(self) -> InputFile:
        return self.file

    @property
    def list_keys(self) -> list[str]:
        lists = self.file.list_columns
        return [key for key, title in zip(self.keys, self.titles, strict=True) if title in lists]

    @property
    def text_keys(self) -> list[str]:
        texts = self.file.text_columns
        return [key for key, title in zip(self.keys, self.titles, strict=True) if title in texts]

    @property
    def has_quoting(self) -> bool:
        """Between tabs, quotes are part of the text unless all of them enclose cells."""
        has_tabs = self.delimiter == "\t" and len(self.titles) > 1
        return self.quoted and (not has_tabs or self.file.quotes_enclose_cells)

    @property
    def is_from_r(self) -> bool:
        """R puts quotes around all text, and writes a bare NA where there is none."""
        lines = self.file.head.split("\n", self.header_line + 1)[self.header_line - 1 :][:2]
        return len(lines) == 2 and lines[0].startswith('"') and '"' in lines[1]

    def title_of(self, key: str) -> str:
        return self.titles[self.keys.index(key)]

    def sample(self) -> dict[str, list[str]]:
        """The first cells of each column, as far as they can be read."""
        rows: list[list[str]] = []
        with suppress(InputError):
            rows.extend(cells for _, cells in islice(self.rows(announce=False), _SAMPLE))
        return {key: [cells[at] for cells in rows] for at, key in enumerate(self.keys)}

    def describe(
        self, load: LoadState, roles: Mapping[str, str | None], kept: Collection[str] | None = None
    ) -> None:
        """Enter in the account the key with each role, and those `kept`: by default, all others."""
        titles = {
            key: title.lstrip("# ") for key, title in zip(self.keys, self.titles, strict=True)
        }
        played = {role: titles[key] for role, key in roles.items() if key in titles}
        others = [key for key in titles if titles[key] and key not in roles.values()]
        unused = [] if kept is None else [key for key in others if key not in kept]
        properties = [key for key in others if key not in unused]
        load.describe(self.file, played, properties, [titles[key] for key in unused])
        load.columns_seen.update(map(column_key, self.titles))
        self.count_lines_above()

    def count_lines_above(self) -> None:
        above = self.file.head.split("\n", self.header_line)[: self.header_line - 1]
        self.file.passed_over["lines above the header"] = sum(
            bool(line.strip(DELIMITERS + ' "')) for line in above
        )

    def records(self, required: Collection[str]) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's line, and its cells by column key."""
        for line, cells in self.rows():
            row = dict(zip(self.keys, cells, strict=True))
            for key in required:
                if not row[key]:
                    raise self.file.error(f"this row has no {key}.", line)
            yield line, row

    def rows(self, *, announce: bool = True) -> Iterator[Row]:
        """Each row's line and stripped cells, as many as the header has. Empty rows are passed."""
        reader, width = self._reader(announce), len(self.titles)
        line, has_guards = self.header_line + 1, is_guarded(self.file)
        try:
            for cells in reader:
                last = self.header_line + reader.line_num
                if last > line:
                    self._check_quotes(cells, line)
                cells = list(map(str.strip, map(unguarded, cells) if has_guards else cells))
                if self.has_comments and cells and _is_comment(cells):
                    self.file.passed_over["comments"] += announce
                    cells = []
                if self.file.is_sheet and cells[width:]:
                    self.file.passed_over[BESIDE] += announce * sum(map(bool, cells[width:]))
                    del cells[width:]
                if len(cells) != width:
                    cells = self._fitted(cells, line)
                # Files that were joined with `cat` repeat their header.
                if any(cells) and cells != self.titles:
                    yield line, cells
                line = last + 1
        except csv.Error as error:
            raise self.file.error(f"{error}. Is a quote left open?", line) from None

    def _reader(self, announce: bool) -> Any:
        check_keys(self, self.header_line)
        lines: Iterator[str] = islice(self.file.lines(announce=announce), self.header_line, None)
        if self.is_from_r:
            lines = (_BARE_NA.sub(r"\1", line) if "NA" in line else line for line in lines)
        return csv.reader(
            lines,
            delimiter=self.delimiter,
            skipinitialspace=True,
            quoting=csv.QUOTE_MINIMAL if self.has_quoting else csv.QUOTE_NONE,
        )

    def _fitted(self, cells: list[str], line: int) -> list[str]:
        width = len(self.titles)
        if any(cells[width:]):
            raise self.file.error(
                f"this row has {len(cells)} cells, but the header has {width}. "
                f"Put quotes around a cell that holds {self.delimiter!r}.",
                line,
            )
        if not self.quoted and 0 < len(cells) < width and re.fullmatch('"[^"]*', cells[-1]):
            raise self.file.error(
                "a cell breaks the line here, which this format cannot hold.", line
            )
        return cells[:width] + [""] * (width - len(cells))

    def _check_quotes(self, cells: list[str], line: int) -> None:
        """A stray quote would swallow the rows below it, up to the next quote or the end."""
        for cell in cells:
            swallowed = cell.splitlines()[1:]
            like_rows = [text.count(self.delimiter) == len(self.titles) - 1 for text in swallowed]
            if (
                like_rows
                and all(like_rows[:-1] or like_rows)
                and (cell[-1] == "\n" or like_rows[1:])
            ):
                raise self.file.error("a quote opens in this row and does not close.", line)


def find_table(
    file: InputFile, is_header: Callable[[list[str]], bool], *, quoted_tabs: bool = True
) -> Table | None:
    """The table below the first line whose column keys satisfy `is_header`.

    Publishers' tab-separated files have no quoting; pass `quoted_tabs=False` for those.
    """
    lines = file.head.split("\n", HEADER_WITHIN + _LOOKAHEAD)[: HEADER_WITHIN + _LOOKAHEAD]
    for line, text in _row_beginnings(lines[:HEADER_WITHIN]):
        # STRING separates by spaces. They count only where nothing else does.
        spaces = [" "] if " " in text.strip() and not set(DELIMITERS) & set(text) else []
        is_comment = text.startswith(("#", "%"))
        for delimiter in spaces or sorted(DELIMITERS, key=text.count, reverse=True):
            cells, keys = _as_header(text.lstrip("#% ").rstrip() if spaces else text, delimiter)
            # A title may well contain the word "id".
            if is_header(keys) and not (spaces and is_header([k for k in keys if k == "id"])):
                below = next((row for row in lines[line:] if row and row[0] not in "#%"), text)
                delimiter = "\t" if spaces and "\t" in below else delimiter
                if is_comment and spaces and len(_cells(below.rstrip(), delimiter)) != len(keys):
                    break
                if _has_rows_above(lines[: line - 1], delimiter, len(keys)):
                    return None
                quoted = quoted_tabs or delimiter != "\t" or text.startswith('"')
                if is_guarded(file):
                    cells = list(map(unguarded, cells))
                    keys = list(map(column_key, cells))
                titles = [cell.strip() for cell in cells]
                return Table(file, delimiter, line, titles, keys.copy(), quoted, is_comment)
            if delimiter in text:
                break
    return None


def _row_beginnings(lines: list[str]) -> Iterator[tuple[int, str]]:
    """A line in the middle of a cell, such as an abstract, is no header."""
    is_inside = False
    for line, text in enumerate(lines, 1):
        if not is_inside:
            yield line, text
        if '"' in text:
            is_inside = bool(_OPEN_CELL.search(_CLOSED_CELL.sub("", '"' * is_inside + text)))


def any_table(file: InputFile, least_width: int = 2) -> Table | None:
    """Whatever its columns are called. The header is the first line about as wide as the rows."""
    lines = [line for line in file.head.split("\n", 20)[:20] if line.strip()]
    delimiter = max(DELIMITERS, key=lambda mark: sum(mark in line for line in lines))
    widths = [len(_cells(line, delimiter)) for line in lines if delimiter in line]
    least = max(least_width, max(widths, key=widths.count, default=0) * 2 // 3)
    table = find_table(file, lambda keys: sum(map(bool, keys)) >= least)
    if table and table.delimiter == " ":  # That was a title.
        return find_table(file, lambda keys: len(keys) in widths and sum(map(bool, keys)) >= least)
    return table


@lru_cache(maxsize=64)
def _as_header(text: str, delimiter: str) -> tuple[list[str], list[str]]:
    """Its cells and their keys. Every table format asks about the same lines, however wide."""
    cells = _cells(text, delimiter)
    return cells, [column_key(cell) for cell in cells]


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _is_comment(cells: list[str]) -> bool:
    return cells[0] in ("#", "%") or (cells[0].startswith(("# ", "% ")) and not any(cells[1:]))


def _has_rows_above(lines: list[str], delimiter: str, width: int) -> bool:
    """Then the line is a row, of a table with no header, that happens to hold a word like "id"."""
    rows = [_cells(line, delimiter) for line in lines if line.strip()[:1] not in "#%!"]
    return width > 1 and len(rows) > 1 and all(len(row) == width and all(row) for row in rows)
