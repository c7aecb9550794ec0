"""A list of ids or names, with optional weights, placed in a graph."""

import csv
import math
from collections.abc import Iterator
from typing import NamedTuple

from whyrank.errors import NodeError, Notice, listed
from whyrank.graph.graph import Graph
from whyrank.graph.labels import PlacedSeeds
from whyrank.graph.tables.column_types import ColumnProfile
from whyrank.graph.tables.numbers import as_number
from whyrank.graph.text.candidates import ids_spelled
from whyrank.graph.text.corpus import IndexedCorpus
from whyrank.loaders.files.delimited import Table, find_table
from whyrank.loaders.files.discovery import only_file
from whyrank.loaders.files.input_file import InputFile, PathLike

_DELIMITERS = "\t;,|= "
_NODE_TITLES = ("id", "ids", "node_id", "seed", "seeds", "node", "nodes", "symbol", "name", "names")
_WEIGHT_TITLES = ("weight", "score")
_MOST_NAMED = 20


class _Entry(NamedTuple):
    """`ids` are the nodes that the `name` fits. The `weight` is as written."""

    line: int
    ids: list[str]
    name: str
    weight: str


def read_seeds(path: PathLike, graph: Graph, *, encoding: str | None = None) -> PlacedSeeds:
    """Read the file at `path`, which has a node of the `graph` on each line, and perhaps a weight.

    A node is an id, a name or a synonym. Returns weights by id, to pass as `seeds`. The search's
    `notes` then name the lines that fit no node, or several. `encoding` is that of `read`.

    >>> _ = open("seeds.txt", "w").write("Data Cube, 2\\nP1\\nP99\\n")
    >>> whyrank.read_seeds("seeds.txt", papers)
    {'P7': 2.0, 'P1': 1.0}
    """
    file, seeds = only_file(path, encoding), PlacedSeeds()
    entries = _entries(file, graph.corpus())
    placed, weights = [entry for entry in entries if len(entry.ids) == 1], ColumnProfile("weight")
    for entry in placed:
        weights.see(entry.weight)
    for line, [id_], _, written in placed:
        weight = weights.convert(written) if weights.is_numeric else as_number(written)
        if written and not 0 < (weight or 0) < math.inf:
            raise file.error(f"the weight {written!r} is not a positive number.", line)
        # A plain list may repeat a node, which then weighs no more.
        seeds[id_] = seeds.get(id_, 0) + float(weight) if weight else 1.0
    unknown = [entry.name for entry in entries if not entry.ids]
    ambiguous, count = [entry.name for entry in entries if entry.ids[1:]], len(entries)
    seeds.notices = tuple(
        Notice(
            code,
            f"{len(names):,} of the {count:,} seeds in {file.name} fit {what}: "
            f"{listed(map(repr, names), _MOST_NAMED)}.",
            {"names": names},
        )
        for code, names, what in (
            ("unknown_seeds", unknown, "no node"),
            ("ambiguous_seeds", ambiguous, "several nodes, so give their ids"),
        )
        if names
    )
    if not seeds:
        raise NodeError(seeds.notices) if count else file.error("it has no seeds.")
    return seeds


def read_candidates(path: PathLike, graph: Graph, encoding: str | None = None) -> list[str]:
    """The nodes of such a file as it names them, for `among`."""
    file = only_file(path, encoding)
    if not (entries := _entries(file, graph.corpus())):
        raise file.error("it has no candidates.")
    return [entry.name for entry in entries]


def _entries(file: InputFile, corpus: IndexedCorpus) -> list[_Entry]:
    table = find_table(file, lambda keys: _is_header(keys, corpus))
    return list(_rows(table, corpus) if table else _lines(file, corpus))


def _is_header(keys: list[str], corpus: IndexedCorpus) -> bool:
    """A node may be called like a column."""
    titles = [key for key in keys if key in (*_NODE_TITLES, *_WEIGHT_TITLES)]
    is_named = any(key in _NODE_TITLES for key in titles) or (bool(titles) and len(keys) > 1)
    return is_named and not any(ids_spelled(key, corpus) for key in titles)


def _rows(table: Table, corpus: IndexedCorpus) -> Iterator[_Entry]:
    others = (key for key in table.keys if key not in _WEIGHT_TITLES)
    nodes = next((key for key in _NODE_TITLES if key in table.keys), next(others, ""))
    weights = next((key for key in _WEIGHT_TITLES if key in table.keys), None)
    for line, row in table.records(required=()):
        if name := row.get(nodes):
            yield _Entry(line, ids_spelled(name, corpus), name, row[weights] if weights else "")


def _lines(file: InputFile, corpus: IndexedCorpus) -> Iterator[_Entry]:
    for line, text in enumerate(map(str.strip, file.lines()), 1):
        if text.strip(_DELIMITERS + '"'):
            readings = [
                _Entry(line, ids_spelled(n, corpus), n, weight) for n, weight in _readings(text)
            ]
            entry = next((found for found in readings if found.ids), readings[-1])
            if entry.ids or not text.startswith("#"):
                yield entry


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """A name and its weight as written. A name may itself hold a comma, or end in a number."""
    yield text, ""
    splits = []
    for delimiter in _DELIMITERS:
        row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        cells = [cell for cell in map(str.strip, row) if cell]
        if len(cells) == 1 != len(row) or (len(cells) == 1 and cells[0] != text):
            splits.append((cells[0], ""))
        elif len(cells) > 1 and (delimiter != " " or as_number(cells[-1]) is not None):
            joint = ", " if delimiter == "," else delimiter
            splits.append((joint.join(cells[:-1]), cells[-1]))
    yield from splits
    # A line that fits no node is named by its likeliest reading.
    plain = (split for split in splits if not split[1] or as_number(split[1]) is not None)
    yield next(plain, (text, ""))
