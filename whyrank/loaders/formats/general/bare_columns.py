"""Which column is what in rows with no header, to judge by their values."""

import re
from collections import Counter
from collections.abc import Mapping

from whyrank.errors import InputError, UsageError
from whyrank.graph.tables import numbers
from whyrank.loaders.files.bare_rows import BareRows

# The place of each role's column, from 0.
Places = dict[str, int]

_PAIR = {"source": 0, "target": 1}
_TRIPLE = {"source": 0, "type": 1, "target": 2}
_TYPE_LAST = {"source": 0, "target": 1, "type": 2}
_MOST_COLUMNS, _MOST_COLUMNS_OF_NAMES = 6, 4
_HEADER_WORDS = re.compile(
    r"(.*[\s_])?(id|name|node|gene|protein|user|person|source|target|from|to|type|relation|weight"
    r"|score|value|count|label|item|entity|disease|drug|author|paper|friend|partner|city)s?"
    r"([\s_]?(id|[12ab]))?",
    re.IGNORECASE,
)


def as_number(cell: str) -> float | None:
    try:
        return float(cell) if cell[-1:] in [*"0123456789."] else None
    except ValueError:
        number = numbers.number(cell, ",")
        return None if number is None else float(number)


def chosen(columns: Mapping[str, str]) -> Places:
    """From a caller who has numbered the columns, from 1."""
    named = {"type" if role == "edge_type" else role: name for role, name in columns.items()}
    places = {
        role: int(named[role]) - 1
        for role in (*_TRIPLE, "probability")
        if named.get(role, "").isdecimal() and int(named[role])
    }
    if places and not places.keys() >= _PAIR.keys():
        raise UsageError("Number both ends, as in --column source=1 --column target=2.")
    return places


def are_neighbour_lists(rows: BareRows) -> bool:
    """Each row has a node, and then any number of others."""
    if ".adjlist" in rows.file.suffixes:
        return True
    firsts, widths = rows.column(0), set(map(len, rows.sample))
    are_numbers = all(cell.isdecimal() for cells in rows.sample for cell in cells)
    return are_numbers and len(widths) > 2 and len(set(firsts)) == len(firsts)


def guessed(rows: BareRows) -> Places | None:
    """None for rows that are no edges, or that begin with a header."""
    sample = rows.sample[1:] if rows.sample[:1] and _is_count(rows.sample[0]) else rows.sample
    widths = Counter(map(len, sample))
    if not sample or min(widths) < 2 or max(widths) > _MOST_COLUMNS:
        return None
    columns = [[cells[at] for cells in sample] for at in range(min(widths))]
    are_whole = [all(map(str.isdecimal, column)) for column in columns]
    if all(are_whole[:2]):
        return _of_numbers(rows, columns, all(are_whole))
    are_weights = all(as_number(cell) is not None for cells in sample for cell in cells[2:])
    if len(widths) > 1 and not ("\t" in rows.delimiter or "{" in sample[0][-1] or are_weights):
        return None
    if max(widths) > _MOST_COLUMNS_OF_NAMES:
        return None
    if may_have_header(sample) or any(_are_amounts(column) for column in columns[:2]):
        return None
    if len(columns) == 2 or all(as_number(c) is not None or c[:1] in "{" for c in columns[2]):
        return _PAIR
    return _of_three_words(rows, *map(set, columns[:3]))


def may_have_header(sample: list[list[str]]) -> bool:
    """A first row is data if one of its names comes again, or if all are spelled like the rest."""
    first, *rest = sample
    later = {cell for cells in rest for cell in cells}
    has_numbers_below = any(
        as_number(cell) is None
        and all(as_number("".join(row[at : at + 1])) is not None for row in rest)
        for at, cell in enumerate(first)
    )
    if (rest and has_numbers_below) or sum(map(bool, map(_HEADER_WORDS.fullmatch, first))) > 1:
        return True
    if any(cell in later for cell in first[:3]) or all(map(str.isdecimal, first)):
        return False
    if any(map(_HEADER_WORDS.fullmatch, first[:3])) or not rest:
        return True
    return not all(
        4 * sum(_shape(cells[at]) == _shape(cell) for cells in rest if cells[at:]) >= len(rest)
        for at, cell in enumerate(first)
    )


def flags(places: Places) -> str:
    return " ".join(f"--column {role}={at + 1}" for role, at in places.items())


def _of_numbers(rows: BareRows, columns: list[list[str]], are_whole: bool) -> Places | None:
    if len(columns) > 3 and len(columns) == len(columns[0]):
        return None  # A matrix.
    if len(columns) == 3 and are_whole:
        first, second, third = map(set, columns)
        is_few = len(second) < len(third)
        if is_few and _overlap(first, third) > _overlap(first, second):
            raise _two_readings(rows, (_PAIR, "two nodes and a number"), (_TRIPLE, "a triple"))
    return _PAIR


def _of_three_words(rows: BareRows, first: set[str], second: set[str], third: set[str]) -> Places:
    """The column of types shares no value with the nodes', and has fewer."""
    shared = len(first & second), len(first & third)
    if shared[1] > shared[0] or (shared[1] == shared[0] and len(second) <= len(third)):
        return _TRIPLE
    if shared[0] > shared[1] or 2 * len(third) <= len(second) > 10:
        return _TYPE_LAST
    raise _two_readings(rows, (_TRIPLE, "node, type, node"), (_TYPE_LAST, "node, node, type"))


def _two_readings(rows: BareRows, *readings: tuple[Places, str]) -> InputError:
    choices = " ".join(f"If a row is {what}, add {flags(places)}." for places, what in readings)
    return rows.file.error(f"its rows can be read in two ways. {choices}")


def _overlap(some: set[str], others: set[str]) -> float:
    return len(some & others) / len(some | others)


def _is_count(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].isdecimal()


def _are_amounts(column: list[str]) -> bool:
    """Numbers with a fraction are measurements, where ids would come again."""
    is_fractional = all(as_number(cell) is not None for cell in column) and "." in "".join(column)
    return is_fractional and len(set(column)) == len(column) > 2


def _shape(cell: str) -> tuple[bool, ...]:
    return cell[:1].isupper(), cell.isupper(), bool(re.search(r"\d", cell))
