"""Which of a type's properties would make its key, its caption and its text."""

from collections.abc import Collection, Sequence
from statistics import median

from whyrank.graph.tables.column_types import is_descriptive
from whyrank.queries.attach.samples import Sample

_ID_NAMES, _NAME_NAMES = ("id", "identifier", "key", "uuid", "uri"), ("name", "title")
_CAPTION_NAMES = (*_NAME_NAMES, "label", "caption", "symbol", "display_name", "displayname")
_TRIES = 6
# In characters. Titles are mostly shorter.
_LONG_TEXT = 150


def prose(sample: Sample) -> list[str]:
    return sorted(key for key, seen in sample.values.items() if is_descriptive(key, seen))


def is_long(sample: Sample, key: str) -> bool:
    return median(len(str(value)) for value in sample.values.get(key, [""])) > _LONG_TEXT


def constrained_key(sample: Sample, unique: dict[str, list[str]]) -> str | None:
    usable = [
        key
        for label in sorted(sample.labels)
        for key in unique.get(label, ())
        if 2 * len(sample.values.get(key, ())) > sample.size and _is_plain(sample, key)
    ]
    ranked = [*_by_name(usable), *sorted(usable)]
    return max(ranked, key=lambda key: len(sample.values[key]), default=None)


def likely_keys(sample: Sample) -> list[str]:
    usable = sorted(
        key
        for key, seen in sample.values.items()
        if _is_plain(sample, key) and len(set(seen)) == sample.size and not is_long(sample, key)
    )
    # A number that happens to be distinct, such as a year of birth, makes a poor key.
    texts = [key for key in usable if isinstance(sample.values[key][0], str)]
    return list(dict.fromkeys(_by_name(usable) + texts))[:_TRIES]


def caption(sample: Sample) -> str | None:
    named = _ordered(sample.values, _CAPTION_NAMES)
    shown = named + sorted(prose(sample), key=lambda key: is_long(sample, key))
    return next((key for key in shown if is_single(sample, key)), None)


def is_single(sample: Sample, key: str) -> bool:
    return key in sample.values and not isinstance(sample.values[key][0], list)


def _is_plain(sample: Sample, key: str) -> bool:
    return all(type(value) in (str, int) for value in sample.values[key])


def _by_name(keys: list[str]) -> list[str]:
    like_ids = [key for key in sorted(keys) if key.endswith(("Id", "ID", "_id"))]
    return _ordered(keys, _ID_NAMES) + like_ids + _ordered(keys, _NAME_NAMES)


def _ordered(keys: Collection[str], names: Sequence[str]) -> list[str]:
    return [key for wanted in names for key in keys if key.lower() == wanted]
