"""Finds the table that a column refers to, by its name and its values."""

from collections import defaultdict
from collections.abc import Mapping

from whyrank.graph.schema import is_people
from whyrank.graph.tables.numbers import MISSING
from whyrank.loaders.formats.relational import names
from whyrank.loaders.formats.relational.model import Link, TableModel
from whyrank.loaders.formats.relational.relation import Relation

# The share of a column's values that must be keys, where its name is only a hint.
_FITS = 0.9
# Integers below this would fit any table that counts its rows from 1.
_SMALL = 10_000
# Those who act in a database, before those whom it is about.
_OWN_PEOPLE = ("User", "Employee", "Staff", "Member")
# So many codes must fit, where a column's name says nothing.
_FEWEST = 3
# What some programs write for none.
_NO_ROW = {"0", "-1"}


class Targets:
    """The node types that a column can lead to: those of the tables, and those already stored."""

    def __init__(self, models: Mapping[Relation, TableModel], stored: Mapping[str, set[str]]):
        self._stored = stored
        self._tables = defaultdict[str, list[tuple[Relation, TableModel]]](list)
        for table, model in models.items():
            if len(model.key) == 1:
                self._tables[model.type].append((table, model))
        self._paired = {m.type: m.key for m in models.values() if len(m.key) > 1}
        self.types = list(dict.fromkeys([*self._tables, *stored]))

    def fit(self, values: set[str], node_type: str) -> float:
        """The share of the values that are keys of this type."""
        keys = [table.values(model.key) for table, model in self._tables.get(node_type, ())]
        keys.append(self._stored.get(node_type, set()))
        return sum(any(value in each for each in keys) for value in values) / max(len(values), 1)

    def fitting(self, table: Relation, title: str) -> list[str]:
        return self._fitting(self._values(table, title))

    def _fitting(self, values: set[str]) -> list[str]:
        values = values - _NO_ROW or values
        return [each for each in self.types if self.fit(values, each) >= _FITS]

    def _values(self, table: Relation, title: str) -> set[str]:
        """The first ones. A sorted table has few there, so where it may be a key, all are read."""
        first = set(table.sample(title))
        if len(first) >= _FEWEST:
            return first
        may_be_a_key = (
            _are_telling(first) and self._fitting(first) if first else names.is_key(title)
        )
        if not may_be_a_key:
            return first
        return {value for value in table.values([title]) if value.lower() not in MISSING}

    def link(self, table: Relation, title: str, model: TableModel) -> Link | None:
        values, is_key = self._values(table, title), names.is_key(title) or title in table.ends
        for node_type in self._named(title) or self._after_a_prefix(table, title):
            is_exact = "".join(names.noun(title)).startswith(node_type.lower())
            is_sure = is_key or (is_exact and names.singular(title.lower()) == title.lower())
            is_sure |= not names.refers_to(title, node_type)
            fit = self.fit(values, node_type)
            if fit >= _FITS and (is_sure or _are_telling(values)):
                return Link([title], node_type)
            if node_type != model.type and (by := self._other_column(title, values, node_type)):
                return Link([title], node_type, by=[by])
            if is_sure and (fit > 0 or not values) and (is_key or _are_telling(values)):
                is_itself = node_type == model.type and not names.is_relative(title)
                return None if is_itself and table.is_unique(title) else Link([title], node_type)
        is_role = names.is_relative(title) or names.is_person(title)
        are_codes = len(values) >= _FEWEST and not all(map(str.isdecimal, values))
        is_telling = _are_telling(values) and (is_key or are_codes)
        if not values or not (is_key or is_telling):
            return None
        fitting = self._fitting(values)
        others = [each for each in fitting if each != model.type]
        is_own_kind = names.is_relative(title) and model.key and model.type in fitting
        if is_own_kind and (is_people(model.type) or not names.is_person(title) or not others):
            found = [model.type]
        elif abbreviated := [each for each in others if names.abbreviates(title, each)]:
            found = abbreviated
        elif names.is_person(title) and (people := list(filter(is_people, others))):
            found = [each for each in people if each in _OWN_PEOPLE] or people
        elif is_role and not names.noun(title) and len(self.types) == 1:
            found = fitting
        else:
            found = others if is_telling else []
        return Link([title], found[0]) if len(found) == 1 else None

    def paired_links(self, table: Relation, model: TableModel) -> list[Link]:
        """To the tables whose key has several columns, all of which this one has too."""
        own = {names.noun(title): title for title in reversed(table.titles)}
        return [
            Link([own[noun] for noun in nouns], node_type)
            for node_type, key in self._paired.items()
            if node_type != model.type
            and own.keys() >= {*(nouns := [*map(names.noun, key)])}
            and names.refers_to(key[0], node_type)
        ]

    def _named(self, title: str) -> list[str]:
        """The longest name first: `media_type_id` is a MediaType's before a Type's."""
        by_type = [each for each in self.types if names.refers_to(title, each)]
        by_key = [
            node_type
            for node_type, tables in self._tables.items()
            if names.noun(title)
            and names.words(title) == names.words(tables[0][1].key[0])
            and names.words(title) not in (("name",), ("title",))
        ]
        return [*sorted(by_type, key=len, reverse=True), *by_key]

    def _after_a_prefix(self, table: Relation, title: str) -> list[str]:
        """In `blog_post`, a `category_id` is that of `blog_category`."""
        last = names.type_name(names.noun(title)[-1:]).lower()
        found = [each for each in self.types if names.words(each)[1:] == (last,)]
        own = [each for each in found if names.words(each)[0] == table.name[0]]
        return own or found if names.is_key(title) and len(own or found) == 1 else []

    def _other_column(self, title: str, values: set[str], node_type: str) -> str:
        """A row may be referred to by another of its ids or, in a spreadsheet, by its name."""
        for table, model in self._tables.get(node_type, ()):
            named = model.name if len(model.name) == 1 and _are_telling(values) else []
            for column in [*(each for each in table.titles if each == title), *named]:
                fits = values and len(values & table.values([column])) >= _FITS * len(values)
                if fits and table.never_repeats(column):
                    return column
        return ""


def _are_telling(values: set[str]) -> bool:
    """Whether they would not be another table's keys by chance."""
    return bool(values) and all(
        (len(value) > len(str(_SMALL - 1))) if value.isdecimal() else len(value) > 1
        for value in values
    )
