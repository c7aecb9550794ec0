"""Keeps a focused part of a stored graph under a new name."""

import hashlib
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from whyrank import analytics, progress
from whyrank.database import loading
from whyrank.database.replacing import Discard
from whyrank.errors import DatabaseError, UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.request import SearchRequest
from whyrank.queries.catalog import catalog, ledger
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.read.cache import Cache
from whyrank.queries.read.stored_records import StoredRecords
from whyrank.queries.read.written_values import written_names


def chosen_ids(
    graph: Graph, query: str | None, around: Iterable[str], hops: int, types: Iterable[str] | None
) -> list[str]:
    """The nodes within `hops` of the matches and of `around`, or else all, that have the types."""
    starts = graph.positions(around)
    if query:
        base = analytics.read(graph, SearchRequest.of(query, method="objectrank2"))
        starts = np.r_[starts, base.merged().nodes]
    if not len(starts) and not types:
        raise UsageError("Say what to keep: a --query, nodes to stay --around, or a --type.")
    kept = graph.of_types(types) & (graph.within(starts, hops) if len(starts) else True)
    if not kept.any():
        raise UsageError("No node is both near enough and of those types.")
    return graph.nodes.ids.take(np.flatnonzero(kept))


def store(
    cache: Cache, whole: str, ids: list[str], name: str, *, overwrite: bool, discard: Discard
) -> None:
    """Written scores stay behind, since they were computed on the whole."""
    connection = cache.connection
    catalog.check_name(name)
    old = catalog.find(connection, name)
    if name == whole or (old and not old.is_debris and not overwrite):
        advice = "" if name == whole else ", or add --replace"
        raise DatabaseError(f"Graph {name!r} exists. Choose another name{advice}.")

    def read(entry: Entry) -> StoredRecords:
        return StoredRecords(connection, entry, ids, written_names(connection, whole))

    with closing(cache.steadily(whole, read)) as records:
        fingerprint = hashlib.sha256("\n".join(ids).encode()).hexdigest()
        origin = loading.Origin([f"a subset of {whole}"], fingerprint, ledger.of_records(records))
        notes = loading.create(cache, name, records, origin, overwrite=True, discard=discard)
    for note in notes or ():
        progress.log.warning(note)
