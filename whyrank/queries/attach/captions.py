"""Proposes the property by which a person would call a type's nodes."""

import re
from collections.abc import Collection
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

from whyrank.queries.attach import samples
from whyrank.queries.attach.samples import Sample
from whyrank.queries.catalog.entry import GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX, Entry
from whyrank.queries.connection import Connection, ForbiddenError
from whyrank.queries.read.written_values import written_names

_WHOLE_NAMES = ("name", "fullname", "displayname")
_SURNAMES, _FIRST_NAMES = ("lastname", "surname", "familyname"), ("firstname", "givenname")
_TITLES = ("title", "label", "caption", "symbol")
_LOCATORS = ("filename", "path", "filepath", "email", "url")
# Names of someone or something that the node only refers to.
_OF_ANOTHER = re.compile(r"contact|owner|manager|parent|author|creator|ship|bill")
# The share of values that must differ, for a title and for any other text.
_VARIED, _DISTINCT = 0.5, 0.9


class Caption(NamedTuple):
    """A surname has the property of the `first_name` beside it."""

    property: str
    first_name: str | None = None


def proposed(label: str, sample: Sample) -> Caption | None:
    """None where the key says more than any text, as an order's number does."""
    single = [key for key in sorted(sample.values) if samples.is_single(sample, key)]
    usual = [key for key in single if 2 * len(sample.values[key]) > sample.size]
    own = _plain(label)

    def called(names: Collection[str], keys: list[str] = usual) -> list[str]:
        return [key for name in names for key in keys if _plain(key) == name]

    def varied(keys: Collection[str], share: float) -> list[str]:
        values = {key: sample.values[key] for key in keys}
        return [key for key, seen in values.items() if len(set(map(str, seen))) > share * len(seen)]

    if named := called([*_WHOLE_NAMES, f"{own}name", f"{own}title"]):
        return Caption(named[0])
    if surnames := called(_SURNAMES):
        return Caption(surnames[0], *called(_FIRST_NAMES)[:1])
    prose = [key for key in samples.prose(sample) if key in single]
    prose.sort(key=lambda key: (key not in usual, samples.is_long(sample, key)))
    names = [key for key in prose if _plain(key).endswith(("name", "title"))]
    names.sort(key=lambda key: bool(_OF_ANOTHER.match(_plain(key))))
    ranked = [
        *varied(called(_TITLES), _VARIED),
        *varied(names, _DISTINCT),
        *called([*_WHOLE_NAMES, *_TITLES], single),
        *called([f"{own}description", *_LOCATORS]),
        *(varied(prose, _DISTINCT) if samples.likely_keys(sample) else prose),
    ]
    return Caption(ranked[0]) if ranked else None


def with_new_labels(connection: Connection, entry: Entry) -> Entry:
    """The entry, with captions and text for the labels that have appeared since the attach.

    Their nodes keep their ids, so this holds for one reading and is never stored.
    """
    if not (known := entry.attachment) or known.labels:
        return entry
    own = GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX
    present = set[str]()
    with suppress(ForbiddenError):  # A search can do without.
        present = {row["label"] for row in connection.run("CALL db.labels() YIELD label")}
    new = sorted(label for label in present - set(known.order) if not label.startswith(own))
    wider = replace(entry, attachment=replace(known, order=[*known.order, *new]))
    ignored = written_names(connection, entry.name) if new else set()
    if not (found := samples.of_nodes(connection, wider, ignored, new)):
        return entry
    grown = deepcopy(known)
    grown.order += found
    for label, sample in found.items():
        if "" in known.keys:  # It has applied to them so far.
            grown.keys[label], grown.prefixes[label] = known.keys[""], known.prefixes.get("", "")
        keys = map(Caption, samples.likely_keys(sample))
        if caption := proposed(label, sample) or next(keys, None):
            grown.set_caption(label, *caption, is_long=samples.is_long(sample, caption.property))
        if known.texts and not known.chosen_texts:
            grown.texts[label] = samples.prose(sample)
    return replace(entry, attachment=grown)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
