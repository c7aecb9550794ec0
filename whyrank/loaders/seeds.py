"""A list of ids or names, with optional weights, placed in a graph."""

import csv
import math
import re
from collections.abc import Iterator

from whyrank.errors import NodeError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.labels import PlacedSeeds
from whyrank.graph.tables import numbers
from whyrank.graph.tables.roles import column_key
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import IndexedCorpus
from whyrank.graph.text.keywords import with_id
from whyrank.loaders.files.discovery import only_file
from whyrank.loaders.files.input_file import InputFile, PathLike

_DELIMITERS = "\t;,|= "
_TITLES = frozenset({
    "id", "ids", "name", "names", "node", "nodes", "node_id", "seed", "seeds", "symbol", "title",
    "weight", "score",
})  # fmt: skip
_MOST_NAMED = 20


def read_seeds(path: PathLike, graph: Graph) -> PlacedSeeds:
    """Read the file at `path`, which has a node of the `graph` on each line, and perhaps a weight.

    A node is an id, a name or a synonym. Returns weights by id, to pass as `seeds`. The search's
    `notes` then name the lines that fit no node, or several.

    >>> _ = open("seeds.txt", "w").write("Data Cube, 2\\nP1\\nP99\\n")
    >>> whyrank.read_seeds("seeds.txt", papers)
    {'P7': 2.0, 'P1': 1.0}
    """
    file, corpus, seeds = only_file(path), graph.corpus(), PlacedSeeds()
    unknown, ambiguous, count = list[str](), list[str](), 0
    for line, text in enumerate(map(str.strip, file.lines()), 1):
        if not text.strip(_DELIMITERS + '"'):
            continue
        readings = [(_nodes(name, corpus), name, rest) for name, rest in _readings(text)]
        ids, name, rest = next((found for found in readings if found[0]), readings[-1])
        cells = re.split(r"[\t;,|]", text)
        is_header = not count and not _TITLES.isdisjoint(map(column_key, cells))
        if not ids and (is_header or text.startswith("#")):
            continue
        count += 1
        if len(ids) == 1:
            # A plain list may repeat a node, which then weighs no more.
            seeds[ids[0]] = seeds.get(ids[0], 0) + _weight(rest, file, line) if rest else 1.0
        else:
            (ambiguous if ids else unknown).append(name)
    seeds.notes = tuple(
        f"{len(names):,} of the {count:,} seeds in {file.name} fit {what}: "
        f"{listed(map(repr, names), _MOST_NAMED)}."
        for names, what in ((unknown, "no node"), (ambiguous, "several nodes, so give their ids"))
        if names
    )
    if not seeds:
        raise NodeError("\n".join(seeds.notes)) if count else file.error("it has no seeds.")
    return seeds


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """A name and its weight as written. A name may itself hold a comma, or end in a number."""
    yield text, ""
    splits = []
    for delimiter in _DELIMITERS:
        row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        cells = [cell for cell in map(str.strip, row) if cell]
        if len(cells) == 1 != len(row) or (len(cells) == 1 and cells[0] != text):
            splits.append((cells[0], ""))
        elif len(cells) > 1 and (delimiter != " " or _number(cells[-1]) is not None):
            joint = ", " if delimiter == "," else delimiter
            splits.append((joint.join(cells[:-1]), cells[-1]))
    yield from splits
    # A line that fits no node is named by its likeliest reading.
    plain = (split for split in splits if not split[1] or _number(split[1]) is not None)
    yield next(plain, (text, ""))


def _nodes(name: str, corpus: IndexedCorpus) -> list[str]:
    """Those that it spells most closely."""
    if node := with_id(name, corpus):
        return [node.id]
    wanted = tokens.fold(name).removesuffix(".")
    alike = [
        node
        for node in corpus.named(tokens.terms_of(name))
        if tokens.fold(node.spelling).removesuffix(".") == wanted
    ]
    closest = (
        [n for n in alike if n.name == name] or [n for n in alike if n.kind == "name"] or alike
    )
    return sorted({node.id for node in closest})


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return numbers.number(text, ",")


def _weight(text: str, file: InputFile, line: int) -> float:
    if (weight := _number(text)) is None or not 0 < weight < math.inf:
        raise file.error(f"the weight {text!r} is not a positive number.", line)
    return float(weight)
