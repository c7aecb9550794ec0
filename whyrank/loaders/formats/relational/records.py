"""From the rows of a table and its model to nodes and edges."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import cast

from whyrank.errors import listed
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.edge_values import NEGATED, is_negated
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.tables import numbers
from whyrank.graph.tables.roles import NODE_COLUMNS, TOTALS, column_key
from whyrank.graph.tables.rows import LACKS_AN_END, REPEATED_NODES, Rows, TypedRow, typed_rows
from whyrank.loaders.formats.relational.model import Link, TableModel
from whyrank.loaders.formats.relational.relation import Relation, key_text

_DIGITS = 12


def node_id(node_type: str, key: str) -> str:
    return f"{node_type}:{key}"


class _SeenKeys(defaultdict[tuple[str, ...], set[str]]):
    """By type and header, so that the parts of one table share them."""

    def __init__(self, _load: LoadState) -> None:
        super().__init__(set)


class RowReader:
    """`models` has all tables of the load."""

    def __init__(
        self, table: Relation, models: Mapping[Relation, TableModel], stored_types: set[str]
    ) -> None:
        self.stored_types = stored_types
        self.table, self.model, self.models = table, models[table], models
        model = self.model
        titles = map(table.title, [*model.key, *model.name, *model.linked_columns()])
        self.used = list(dict.fromkeys(titles))
        self._keyed = defaultdict[str, list[tuple[Relation, list[str]]]](list)
        for each, its in models.items():
            self._keyed[its.type] += [(each, its.key)] if its.key else []
        self.tabled_types = {each.type for each in models.values()}

    def read(self, _file: object, load: LoadState) -> Records:
        self._describe(load)
        return self._edges(load) if self.model.relationship else self._nodes(load)

    def _describe(self, load: LoadState) -> None:
        model, table = self.model, self.table
        roles = {"id": " + ".join(model.key), "name": " + ".join(model.name)}
        for end, link in zip(("source", "target") * len(model.links), model.links, strict=False):
            roles[link.relationship or end] = " + ".join(link.columns)
        columns = zip(table.table.titles, table.keys, strict=True)
        kept = [key for title, key in columns if title and title not in self.used]
        load.describe(table.file, {role: titles for role, titles in roles.items() if titles}, kept)
        load.reading(table.file).format = f"table of {model}"
        table.table.count_lines_above()
        if absent := {link.to for link in model.links} - self.tabled_types - self.stored_types:
            said = f"{listed(sorted(absent))} has no table, so its nodes are the keys that name it."
            load.reading(table.file).remark = said
        load.columns_seen.update(map(column_key, table.titles))

    def _rows(self, load: LoadState, reserved: Sequence[str]) -> Iterator[TypedRow]:
        """The cells are those `used`, then the probability, and the properties are all others."""
        table, is_edges = self.table, bool(self.model.relationship)
        places = dict(zip(table.places(self.used), self.used, strict=True))
        keys = [
            f"#{places[at]}" if at in places else f"own_{key}" if key in reserved else key
            for at, key in enumerate(table.keys)
        ]
        renamed = dict(zip(table.keys, keys, strict=True))
        view = SimpleNamespace(
            origin=table.file,
            keys=keys,
            rows=table.rows,
            list_keys=(),
            text_keys=[renamed[key] for key in table.text_keys],
        )
        standard = (*(f"#{title}" for title in self.used), "probability" * is_edges or "#", "#")
        return typed_rows(
            cast(Rows, view), standard, load, required=0, of_nodes=not is_edges, of_edges=is_edges
        )

    def _text_of(self, titles: Sequence[str]) -> Callable[[Sequence[str]], list[str]]:
        places = [self.used.index(self.table.title(title)) for title in titles]
        return lambda cells: [cells[at] for at in places]

    def _nodes(self, load: LoadState) -> Records:
        model, file = self.model, self.table.file
        seen = load.shared(_SeenKeys)[model.type, *self.table.keys]
        key_of, name_of = self._text_of(model.key), self._text_of(model.name)
        ends = [(link, self._end(link)) for link in model.links]
        load.one_each.update((model.type, link.relationship) for link in model.links)
        again = self._also_properties()
        for line, cells, properties in self._rows(load, NODE_COLUMNS):
            key = key_text(key_of(cells)) if model.key else _digest(cells, properties)
            if not key or (key.lower() in TOTALS and self._counts_its_rows()):
                load.skip("rows of totals" if key else "rows with no id", file, line)
                continue
            if key in seen:
                load.skip(REPEATED_NODES, file, line, key)
            seen.add(key)
            id_, name = node_id(model.type, key), " ".join(filter(None, name_of(cells)))
            facts = {name: read(cells[at]) for at, name, read in again if cells[at]}
            targets = [(link, end(cells)) for link, end in ends]
            for link, target in targets:
                if target and self._points_nowhere(link, target):
                    facts |= self._kept(link, cells)
            yield NodeRecord(id_, model.type, name, facts | (properties or {}), line)
            for link, target in targets:
                if target:
                    yield from self._absent_node(link, target, line)
                    yield EdgeRecord(id_, target, link.relationship, line=line)

    def _counts_its_rows(self) -> bool:
        keys = self.table.values(self.model.key)
        return sum(not key.isdecimal() for key in keys) == 1 < len(keys)

    def _is_a_key(self, node_type: str, key: str) -> bool:
        return any(key in table.values(columns) for table, columns in self._keyed[node_type])

    def _points_nowhere(self, link: Link, id_: str) -> bool:
        key = id_.removeprefix(node_id(link.to, ""))
        return bool(self._keyed[link.to]) and not self._is_a_key(link.to, key)

    def _kept(self, link: Link, cells: Sequence[str]) -> Properties:
        """A key that gives no edge stays as a property, so that its value is not lost."""
        keys = (self.table.keys[at] for at in self.table.places(link.columns))
        pairs = zip(keys, self._text_of(link.columns)(cells), strict=True)
        return {f"own_{key}" if key in NODE_COLUMNS else key: cell for key, cell in pairs}

    def _also_properties(self) -> list[tuple[int, str, Callable[[str], object]]]:
        """A row's key and the parts of its name, so that filters can use them."""
        table, model = self.table, self.model
        found = list[tuple[int, str, Callable[[str], object]]]()
        for title in map(table.title, [*model.key, *model.name[: 2 * (len(model.name) > 1)]]):
            key = table.keys[table.places([title])[0]]
            are_whole = all(type(numbers.number(cell, ".")) is int for cell in table.sample(title))
            read = _as_whole if are_whole and key not in table.text_keys else str
            if key not in NODE_COLUMNS and [title] != model.name:
                found.append((self.used.index(title), key, read))
        return found

    def _edges(self, load: LoadState) -> Records:
        model, file = self.model, self.table.file
        source_of, target_of = (self._end(link) for link in model.links)
        absent = [link.to not in self.tabled_types for link in model.links]
        seen, at_probability = set[str](), len(self.used)
        for line, cells, properties in self._rows(load, ("id", "source", "target", "type")):
            ends = source_of(cells), target_of(cells)
            for link, end, is_absent in zip(model.links, ends, absent, strict=True):
                if is_absent and end and end not in seen:
                    seen.add(end)
                    yield from self._absent_node(link, end, line)
            if not all(ends) or is_negated(properties):
                load.skip(NEGATED if all(ends) else LACKS_AN_END, file, line)
                continue
            chance = numbers.optional_probability(cells[at_probability], file, line)
            yield EdgeRecord(*ends, model.relationship, chance, properties, line)

    def _absent_node(self, link: Link, id_: str, line: int) -> Records:
        """With no table of a type, the keys that name it are all there is of it."""
        is_stored = self.model.key and link.to in self.stored_types
        if link.to not in self.tabled_types and not is_stored:
            key = id_.removeprefix(node_id(link.to, ""))
            is_name = not any(map(str.isdigit, key)) and link.to not in self.stored_types
            yield NodeRecord(id_, link.to, key if is_name else None, line=line)

    def _end(self, link: Link) -> Callable[[Sequence[str]], str]:
        """Gives the id that a row's foreign key names, or nothing for a row that has none."""
        cells_of, keys = self._text_of(link.columns), self._keys_by(link)

        def end(cells: Sequence[str]) -> str:
            key = key_text(cells_of(cells))
            if key.lower() in numbers.MISSING and not (key and self._is_a_key(link.to, key)):
                return ""
            return node_id(link.to, keys.get(key, f"({key})") if link.by else key)

        return end

    def _keys_by(self, link: Link) -> dict[str, str]:
        keys = {}
        for table, model in self.models.items() if link.by else ():
            if model.type == link.to and set(link.by) <= set(table.titles):
                by, own = table.places(link.by), table.places(model.key)
                for _, cells in table.rows(announce=False):
                    keys[key_text([cells[at] for at in by])] = key_text([cells[at] for at in own])
        return keys


def _as_whole(cell: str) -> object:
    return cell if (number := numbers.number(cell, ".")) is None else number


def _digest(cells: Sequence[str], properties: Properties | None) -> str:
    """A row's number would name another row in the next export."""
    return hashlib.sha256(repr((cells, properties)).encode()).hexdigest()[:_DIGITS]
