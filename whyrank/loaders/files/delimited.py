"""Finds the header and the delimiter of a table, however a spreadsheet saved it."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from whyrank import limits
from whyrank.graph.tables.roles import column_key
from whyrank.graph.tables.rows import Row, check_keys
from whyrank.loaders.files.input_file import InputFile

DELIMITERS = "\t,;|"
HEADER_WITHIN = 100
csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD))


@dataclass(frozen=True)
class Table:
    file: InputFile
    delimiter: str
    header_line: int
    titles: list[str]
    keys: list[str]
    quoted: bool = True

    @property
    def origin(self) -> InputFile:
        return self.file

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
        line = self.header_line + 1
        try:
            for cells in reader:
                last = self.header_line + reader.line_num
                if last > line:
                    self._check_quotes(cells, line)
                cells = list(map(str.strip, cells))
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
        return csv.reader(
            islice(self.file.lines(announce=announce), self.header_line, None),
            delimiter=self.delimiter,
            skipinitialspace=True,
            quoting=csv.QUOTE_MINIMAL if self.quoted else csv.QUOTE_NONE,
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
    for line, text in enumerate(file.head.split("\n")[:HEADER_WITHIN], 1):
        # STRING separates by spaces. They count only where nothing else does.
        spaces = [" "] if " " in text.strip() and not set(DELIMITERS) & set(text) else []
        for delimiter in spaces or sorted(DELIMITERS, key=text.count, reverse=True):
            try:
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                continue
            keys = [column_key(cell) for cell in cells]
            # A title may well contain the word "id".
            if is_header(keys) and not (spaces and is_header([k for k in keys if k == "id"])):
                quoted = quoted_tabs or delimiter != "\t" or text.startswith('"')
                return Table(file, delimiter, line, [cell.strip() for cell in cells], keys, quoted)
            if delimiter in text:
                break
    return None
