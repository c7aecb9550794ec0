"""The rows of a file that has no header: cells between tabs, commas or spaces, and comments."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from whyrank.graph.tables.rows import Row
from whyrank.loaders.files.delimited import DELIMITERS
from whyrank.loaders.files.input_file import InputFile

_SAMPLE = 5000
_COMMENT = ("#", "%", '"#')
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])[\s,;]+[0-9]")
# NetworkX ends a row with a dictionary.
_WORD = re.compile(r'"([^"]*)"|(\{.*\}$|\S+)')


@dataclass(frozen=True)
class BareRows:
    file: InputFile

    @cached_property
    def comments(self) -> str:
        return "\n".join(line for line in self._first_lines if _is_comment(line))

    @cached_property
    def delimiter(self) -> str:
        """A space stands for any white space."""
        lines = [line for line in self._first_lines if not _is_comment(line)]
        # KONECT has spaces between some numbers of a row, and tabs between others.
        if all(re.fullmatch(r"[-+\d.eE\s]+", line) for line in lines):
            return " "
        bare = [re.sub(r'"[^"]*"|\{.*\}$', "", line) for line in lines]
        marks = (mark for mark in "\t;,|" if 2 * sum(mark in line for line in bare) > len(bare))
        return next(marks, " ")

    @cached_property
    def sample(self) -> list[list[str]]:
        rows = (self._cells(line) for line in self._first_lines if not _is_comment(line))
        return [cells for cells in rows if cells]

    def column(self, at: int) -> list[str]:
        return [cells[at] for cells in self.sample if len(cells) > at]

    def __iter__(self) -> Iterator[Row]:
        for line, text in enumerate(self.file.lines(), 1):
            if not _is_comment(text.lstrip()) and (cells := self._cells(text)):
                yield line, cells

    @cached_property
    def _first_lines(self) -> list[str]:
        lines = self.file.head.split("\n", _SAMPLE)[:_SAMPLE]
        return [line.strip() for line in lines if line.strip(DELIMITERS + ' "')]

    def _cells(self, text: str) -> list[str]:
        """Without the empty ones at the end."""
        if self.delimiter == " ":
            if '"' not in text and "{" not in text:
                return text.split()
            return [quoted or word for quoted, word in _WORD.findall(text.strip())]
        cells = text.split(self.delimiter)
        if '"' in text:
            try:
                cells = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise self.file.error(f"a row cannot be read: {error}.") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENT) and not _SHEET_ERROR.match(line)
