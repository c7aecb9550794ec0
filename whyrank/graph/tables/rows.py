"""From rows to records: `id,type,name,...` and `source,target,type,probability,...`."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from operator import itemgetter
from typing import Protocol

from whyrank.errors import Notice, listed
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.edge_values import NEGATED, is_negated
from whyrank.graph.records.records import EdgeRecord, Input, LoadState, NodeRecord, Records
from whyrank.graph.tables import column_types, numbers, roles
from whyrank.graph.tables.cells import TypedCell, items_of

Row = tuple[int, list[str]]
TypedRow = tuple[int, tuple[str, ...], Properties | None]


class Rows(Protocol):
    """A table whose cells are text. `keys` name its columns."""

    @property
    def origin(self) -> Input: ...

    @property
    def keys(self) -> Sequence[str]: ...

    @property
    def list_keys(self) -> Collection[str]:
        """The columns whose cells were lists, before they became text."""

    def rows(self, *, announce: bool = True) -> Iterator[Row]: ...


def check_keys(table: Rows, line: int | None = None) -> None:
    if repeated := sorted(key for key, count in Counter(table.keys).items() if key and count > 1):
        raise table.origin.error(f"two columns are named {listed(repeated)}.", line)


def node_records(table: Rows, load: LoadState) -> Records:
    spellings = roles.type_spellings(_type_counts(table))
    load.notices += (Notice("respelled", n) for n in roles.respelled(spellings, table.origin.name))
    for line, (id_, node_type, name), properties in typed_rows(
        table, roles.NODE_COLUMNS, load, required=1, of_nodes=True
    ):
        if id_.lower() in roles.TOTALS and properties and not (node_type or name):
            load.skip("rows of totals", table.origin, line)
        else:
            yield NodeRecord(id_, spellings.get(node_type), name, properties, line)


def edge_records(table: Rows, load: LoadState, usual_type: str = "") -> Records:
    """A list in place of an end gives an edge for each of its items."""
    describes_ends = any(key in table.keys for key in roles.END_COLUMNS)
    edge_type = cache(partial(roles.edge_type, column=partial(_type_counts, table)))
    split = [key in table.list_keys for key in ("source", "target")]
    for line, cells, properties in typed_rows(
        table, roles.EDGE_COLUMNS + roles.END_COLUMNS, load, required=2, of_edges=True
    ):
        if is_negated(properties):
            load.skip(NEGATED, table.origin, line)
            continue
        kind, is_undirected = edge_type(cells[2] or usual_type)
        if cells[2] == "Directed":
            load.directed.add(kind)
        probability = numbers.optional_probability(cells[3], table.origin, line)
        pairs: Iterable[tuple[str, ...]] = [cells[:2]]
        if cells[0][0] == "[" or cells[1][0] == "[" or any(split):
            pairs = product(*map(_ends, cells[:2], split))
            load.reading(table.origin).remark = "A list in a cell gives an edge for each item."
        for source, target in pairs:
            if describes_ends:
                yield NodeRecord(source, cells[4] or None, cells[5], None, line)
                yield NodeRecord(target, cells[6] or None, cells[7], None, line)
            yield EdgeRecord(source, target, kind, probability, properties, line, is_undirected)


def _ends(cell: str, is_joined: bool) -> list[str]:
    if is_joined:
        return cell.split("; ")
    return [cell] if (items := items_of(cell)) is None else items


def typed_rows(
    table: Rows,
    standard: tuple[str, ...],
    load: LoadState,
    *,
    required: int,
    of_nodes: bool = False,
    of_edges: bool = False,
) -> Iterator[TypedRow]:
    """Each row's line, its standard cells ('' where absent), and its other cells, typed.

    The first `required` standard cells are ids, and must not be empty. The prose of a table
    `of_nodes` or `of_edges` is searched.
    """
    keys, seen = table.keys, set()
    pick = itemgetter(*(keys.index(key) if key in keys else -1 for key in standard))
    others = {at: key or f"column_{at + 1}" for at, key in enumerate(keys) if key not in standard}
    profiles = column_types.profile((cells for _, cells in table.rows(announce=False)), others)
    if of_nodes:
        load.layout.text_properties |= {c.title for c in profiles.values() if c.descriptive}
    if of_edges:
        load.layout.edge_text |= {c.title for c in profiles.values() if c.describes_edges}
    typed = [(position, column.title, column.convert) for position, column in profiles.items()]
    for line, cells in table.rows():
        values = (
            (key, cell.value if isinstance(cell, TypedCell) else convert(cell))
            for at, key, convert in typed
            if (cell := cells[at])
        )
        properties = {key: value for key, value in values if value is not None} if typed else None
        cells.append("")
        picked = pick(cells)
        if not all(picked[:required]):
            if standard[picked.index("")] in table.list_keys:
                continue
            raise table.origin.error(f"this row has no {standard[picked.index('')]}.", line)
        if of_nodes:
            if picked[0] in seen:
                reason = "repeated node rows, merged with the first"
                load.skip(reason, table.origin, line, picked[0])
            seen.add(picked[0])
        yield line, picked, properties or None


def _type_counts(table: Rows) -> Counter[str]:
    if "type" not in table.keys:
        return Counter()
    column = table.keys.index("type")
    return Counter(cells[column] for _, cells in table.rows(announce=False) if cells[column])
