"""Edge lists and triples with no header, of numbers or of names: SNAP, KONECT, NCOL and others."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import DEFAULT_EDGE_TYPE, relationship_type
from whyrank.graph.tables import numbers
from whyrank.loaders.files.bare_rows import BareRows
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.elements import storable_properties
from whyrank.loaders.formats.format import Format, chosen_format
from whyrank.loaders.formats.general import bare_columns
from whyrank.loaders.formats.general.bare_columns import Places, as_number

_UNDIRECTED = re.compile(r"^\W*(undirected|sym\b)", re.IGNORECASE | re.MULTILINE)
_DIRECTED = re.compile(r"^\W*(directed|asym\b)", re.IGNORECASE | re.MULTILINE)
_BIPARTITE = re.compile(r"^%\s*bip\b", re.MULTILINE)
_YEARS, _FIRST_TIMESTAMP = range(1800, 2100), 1e8


def format_for(file: InputFile, columns: Mapping[str, str]) -> Format | None:
    """`columns` may give the roles by number. Raises where the rows could be read in two ways."""
    rows = BareRows(file)
    if bare_columns.are_neighbour_lists(rows):
        return chosen_format("adjacency list", _read_neighbours)
    if not (places := bare_columns.chosen(columns) or bare_columns.guessed(rows)):
        return None
    name = "triples" if "type" in places else "edge list"
    return chosen_format(f"{name} with no header", partial(_read, rows, places))


def _read(rows: BareRows, places: Places, file: InputFile, load: LoadState) -> Records:
    others = _describe(rows, places, load)
    sides = [("left:", "Left"), ("right:", "Right")] if _BIPARTITE.search(rows.comments) else None
    undirected, seen = bool(_UNDIRECTED.search(rows.comments) or sides), set[str]()
    at_ends, width = (places["source"], places["target"]), max(places.values()) + 1
    # A spreadsheet's errors, such as #N/A, are no names.
    are_numbers = all(c.isdecimal() or c[:1] == "#" for at in at_ends for c in rows.column(at)[1:])
    words = [at for at in others if not all(as_number(c) is not None for c in rows.column(at))]
    for count, (line, cells) in enumerate(rows):
        if count == 0 and len(cells) == 1 and cells[0].isdecimal():
            continue  # The number of rows.
        ends = [cells[at] for at in at_ends] if len(cells) >= width else [""]
        if not all(map(str.isdecimal if are_numbers else bool, ends)):
            wanted = "two node numbers" if are_numbers else f"{width} cells"
            raise file.error(f"expected {wanted}, not {' '.join(cells)[:40]!r}.", line)
        if rows.delimiter == " " and not are_numbers and len(cells) > width + len(others):
            raise file.error("this row has more words than the others. Use tabs or quotes.", line)
        for side, end in enumerate(ends):
            ends[side] = sides[side][0] + end if sides else end
            if ends[side] not in seen:
                seen.add(ends[side])
                yield NodeRecord(ends[side], sides[side][1] if sides else None, line=line)
        kind = relationship_type(_last_word(cells[places["type"]])) if "type" in places else None
        chance = None
        if "probability" in places:
            chance = numbers.optional_probability(cells[places["probability"]], file, line)
        facts = _properties(cells, places, words) if len(cells) > len(places) else None
        yield EdgeRecord(
            ends[0], ends[1], kind or DEFAULT_EDGE_TYPE, chance, facts, line, undirected
        )


def _describe(rows: BareRows, places: Places, load: LoadState) -> list[int]:
    """Returns the places of the other columns."""
    others = [at for at in range(max(map(len, rows.sample))) if at not in places.values()]
    roles = {role: f"column {at + 1}" for role, at in places.items()}
    kept = [f"column_{at + 1}" for at in others]
    if others and any(cell[:1] == "{" for cell in rows.column(others[0])):
        kept = ["the keys in braces"]
    load.describe(rows.file, roles, kept)
    load.columns_seen.update(str(at + 1) for at in places.values())
    if _DIRECTED.search(rows.comments):
        load.directed.add(DEFAULT_EDGE_TYPE)
    values = list(map(as_number, rows.column(others[0]))) if others else [None]
    are_amounts = all(value is not None and 0 < value < _FIRST_TIMESTAMP for value in values)
    if are_amounts and not all(value in _YEARS for value in values):
        load.usual_weight = f"column_{others[0] + 1}"
    return others


def _last_word(relation: str) -> str:
    return re.split(r"[/#]", relation.strip("<>"))[-1] if "://" in relation else relation.strip("/")


def _properties(cells: list[str], places: Places, words: list[int]) -> Properties:
    facts: Properties = {}
    for at, cell in enumerate(cells):
        if cell and at not in places.values():
            if cell[0] == "{":  # As NetworkX writes them.
                with suppress(ValueError, SyntaxError, RecursionError, AttributeError):
                    facts |= storable_properties(ast.literal_eval(cell))
                    continue
            number = None if at in words else as_number(cell)
            facts[f"column_{at + 1}"] = cell if number is None else number
    return facts


def _read_neighbours(file: InputFile, load: LoadState) -> Records:
    load.describe(file, {"source": "column 1", "target": "each other column"})
    for line, cells in BareRows(file):
        yield from (NodeRecord(cell, None, line=line) for cell in cells if cell)
        yield from (EdgeRecord(cells[0], c, DEFAULT_EDGE_TYPE, line=line) for c in cells[1:] if c)
