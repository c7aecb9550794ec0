"""Signs that a plain table is meant otherwise than its header says, each with the flag for that."""

import shlex
from itertools import combinations

from whyrank.graph.records.state import LoadState
from whyrank.graph.tables.roles import column_key
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.general.bare_columns import as_number
from whyrank.loaders.formats.general.paired_ends import TYPE_NAMES

_NODE_TYPE_NAMES = ("node_type", "entity_type")
_MOST_COMPARED = 30
_TWO_KINDS = {"user", "customer", "author"}, {"item", "movie", "product", "book", "paper"}


def flag(role: str, title: str) -> str:
    return f"--column {shlex.quote(f'{role}={title}')}"


def on_nodes(table: Table, load: LoadState) -> list[str]:
    """Raises for what is as likely an edge table whose rows have ids."""
    is_described = "name" in table.keys or "type" in table.keys or "id" in load.columns
    if not is_described and (ends := _likely_ends(table)):
        raise table.file.error(
            f"it has a column id, but looks like an edge table, as {ends[0]} and {ends[1]} share "
            f"values. For edges, add {flag('source', ends[0])} {flag('target', ends[1])}. "
            f"For nodes, add {flag('id', table.titles[table.keys.index('id')])}."
        )
    return _on_types(table, _NODE_TYPE_NAMES, "type", "node")


def on_edges(table: Table) -> list[str]:
    notes = _on_types(table, TYPE_NAMES, "edge_type", "relationship")
    titles = [table.titles[table.keys.index(end)] for end in ("source", "target")]
    kinds = [column_key(title).removesuffix("id").rstrip("_") for title in titles]
    if all(kind in words for kind, words in zip(kinds, _TWO_KINDS, strict=True)):
        sample = table.sample()
        if shared := set(sample["source"]) & set(sample["target"]):
            notes.append(
                f"{table.file.name}: {min(shared)!r} is both a {titles[0]} and a {titles[1]}, and "
                "was read as one node. If they are two, give each column's ids a prefix."
            )
    return notes


def _on_types(table: Table, names: tuple[str, ...], role: str, what: str) -> list[str]:
    if "type" in table.keys or not (found := [name for name in names if name in table.keys]):
        return []
    title = table.titles[table.keys.index(found[0])]
    return [
        f"{table.file.name}: {title} is kept as a property. "
        f"If it is the {what}'s type, add {flag(role, title)}."
    ]


def _likely_ends(table: Table) -> tuple[str, str] | None:
    """Two columns of names that have many values, and some in common."""
    titles, sample = dict(zip(table.keys, table.titles, strict=True)), table.sample()
    names = {
        key: set(cells)
        for key, cells in sample.items()
        if key != "id" and all(cells) and all(as_number(cell) is None for cell in cells)
    }
    for first, second in combinations(list(names)[:_MOST_COMPARED], 2):
        fewest, shared = min(len(names[first]), len(names[second])), names[first] & names[second]
        repeats = sum(map(str.__eq__, sample[first], sample[second]))
        is_varied = fewest >= min(len(sample[first]), 10) and 10 * repeats < len(sample[first])
        if is_varied and 10 * len(shared) > fewest and not any(v[0].isdigit() for v in shared):
            return titles[first], titles[second]
    return None
