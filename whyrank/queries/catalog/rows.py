"""The rows of the catalog, as they are stored and as `Database` returns them."""

from typing import NotRequired, TypedDict

from whyrank.graph.rates import RateRow
from whyrank.graph.settings import Origin, Settings


class StoredEntry(TypedDict, total=False):
    """A `_WhyrankGraph` node. It also has the keys of its graph's `Layout`."""

    name: str
    format: int
    label: str | None
    sources: list[str]
    fingerprints: list[str]
    loaded_at: str
    load_id: str
    unfinished: str | None
    job: str
    generation: str
    wide_rates: bool
    max_age: float | None
    max_age_set_at: str
    attachment: str | None  # JSON
    choices: str  # JSON
    first_names: str  # JSON, by the `load_id` that they belong to


class StoredVersion(TypedDict):
    """A `_WhyrankRates` node. `rates`, `start` and `tuning` are JSON, `judgements` numbers.

    `routes` and `lexicon` are JSON too. They are large, so only a version that changes one has it.
    """

    graph: str
    profile: str
    saved_at: str
    version: int
    rates: str
    start: str
    note: str
    judgements: list[int]
    tuning: NotRequired[str]
    routes: NotRequired[str]
    lexicon: NotRequired[str]


class StoredJudgement(TypedDict):
    """A `_WhyrankJudgement` node. `judgement` is JSON, and saving gives the `number`."""

    graph: str
    profile: str
    saved_at: str
    judgement: str
    number: NotRequired[int]
    pinned: NotRequired[list[str]]
    witnesses: NotRequired[str]  # JSON


class RatesVersion(TypedDict):
    profile: str
    version: int
    saved_at: str
    note: str
    judgements: int
    rates: list[RateRow]


class WrittenProperty(TypedDict):
    """Only `scores` says whether the graph has changed since: `outdated`, or None if unknown."""

    name: str
    nodes: int
    written_at: str
    complete: bool
    settings: Settings
    origin: Origin | None
    outdated: NotRequired[bool | None]
    as_of: NotRequired[str | None]  # When the snapshot was taken, if they were compared with one.


class WrittenOverlay(TypedDict):
    name: str
    type: str
    edges: int
    written_at: str
    complete: bool
    settings: Settings
    cypher: str


class AttachmentDescription(TypedDict):
    """The fields of an `Attachment`."""

    labels: list[str]
    types: list[str]
    order: list[str]
    keys: dict[str, str]
    prefixes: dict[str, str]
    captions: dict[str, str]
    probability: str
    texts: dict[str, list[str]]
    chosen_texts: dict[str, list[str]]
    shortened: list[str]
    first_names: dict[str, str]
    rates: list[RateRow]


class GraphDescription(TypedDict):
    """Only `attach` gives `notes`, and the counts of `nodes` and `edges`."""

    name: str
    label: str | None
    attachment: AttachmentDescription | None
    text_properties: list[str]
    edge_text: list[str]
    weight: str | None
    sources: list[str]
    credits: list[str]
    loaded_at: str
    unfinished: str | None
    written: list[WrittenProperty]
    overlays: list[WrittenOverlay]
    notes: NotRequired[list[str]]
    nodes: NotRequired[dict[str, int]]
    edges: NotRequired[dict[str, int]]
