"""Loads, replaces, appends to and drops a stored graph.

Files are read to their end before anything is written, and the catalog names each step from its
first write to its last. An interrupted step is therefore never mistaken for a graph.
"""

import secrets
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import Any

from whyrank import loaders
from whyrank.database import bulk_load
from whyrank.errors import DatabaseError, InputError, listed
from whyrank.graph.records.old_ids import old_ids
from whyrank.loaders.files.input_file import PathLike
from whyrank.loaders.options import Options
from whyrank.loaders.report import LoadReport
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.catalog import catalog, indexes
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, ReadOnlyError
from whyrank.queries.read.cache import Cache
from whyrank.queries.read.stored_properties import StoredProperties
from whyrank.queries.write import write_back, writer
from whyrank.queries.write.lock import write_lock
from whyrank.queries.write.writer import Source


def load(
    cache: Cache,
    name: str,
    paths: Iterable[PathLike],
    *,
    overwrite: bool,
    server: LocalServer | None,
    **options: Any,
) -> LoadReport:
    with loaders.read_dataset(paths, **options) as dataset:
        writer.check_storable(dataset.layout.node_types, dataset.ids)
        dataset.sort_edges()
        origin = [file.name for file in dataset.files], dataset.fingerprint()
        with cache.writing(name):
            entry = Entry(name, dataset.layout, unfinished="load")
            if server and bulk_load.imported(server, cache.connection, dataset, entry):
                with write_lock(cache.connection, name) as connection:
                    catalog.prepare(connection)
                    _finish(connection, entry, *origin)
                return replace(dataset.report(), changed=True)
        changed = create(cache, name, dataset, *origin, overwrite=overwrite)
        return replace(dataset.report(), changed=changed)


def create(
    cache: Cache, name: str, source: Source, origin: list[str], fingerprint: str, *, overwrite: bool
) -> bool:
    """Store a graph, unless one with this name and fingerprint is there already."""
    with cache.writing(name), write_lock(cache.connection, name) as connection:
        old = catalog.find(connection, name)
        if old:
            _refuse_attached(old)
        if old and not overwrite and old.unfinished not in ("load", "drop"):
            old.require_finished()
            if fingerprint in old.fingerprints:
                return False
            raise DatabaseError(
                f"Graph {name!r} exists, loaded from {listed(old.sources)}. "
                "Add --replace to load it anew, or --append to add to it."
            )
        entry = Entry(name, source.layout, unfinished="load")
        if old is None:
            writer.claim_label(connection, entry)
        indexes.warn(catalog.prepare(connection))
        catalog.save(connection, entry)
        writer.drop_constraint(connection, entry)  # An index is quicker to build than to keep up.
        if old:
            writer.delete_nodes(connection, entry)
            write_back.forget_results(connection, name)
        writer.create(connection, entry, source)
        _finish(connection, entry, origin, fingerprint)
        return True


def append(cache: Cache, name: str, paths: Iterable[PathLike], **options: Any) -> LoadReport:
    with cache.writing(name), write_lock(cache.connection, name) as connection:
        entry = catalog.choose(connection, name)
        _refuse_attached(entry)
        if entry.unfinished != "append":
            entry.require_finished()
        options["symmetric"] = {*Options(**options).symmetric, *entry.layout.symmetric}
        known = (
            _node_types(connection, entry),
            old_ids(StoredProperties(connection, entry, set, None)),
        )
        with loaders.read_dataset(paths, *known, **options) as dataset:
            writer.check_storable(dataset.layout.node_types, dataset.ids)
            written = {p["name"] for p in write_back.written_properties(connection, name)}
            if clashes := written & (dataset.node_properties | dataset.layout.text_properties):
                raise InputError(
                    f"The files have a property {listed(sorted(clashes))}, which holds written "
                    f"scores in {name!r}. Rename it in the files."
                )
            if dataset.is_weight_usual and entry.layout.weight:
                dataset.layout.weight = entry.layout.weight
            entry.layout.include(dataset.layout)
            entry.unfinished = "append"
            catalog.save(connection, entry)
            files = [file.name for file in dataset.files]
            writer.merge(connection, entry, dataset)
            _finish(connection, entry, files, dataset.fingerprint())
            return replace(dataset.report(), changed=True)


def drop(cache: Cache, name: str) -> None:
    is_in_file = catalog.choose(cache.connection, name).is_in_file
    lock = nullcontext(cache.connection) if is_in_file else write_lock(cache.connection, name)
    with cache.writing(name), lock as connection:
        entry = catalog.choose(connection, name)
        if not is_in_file:  # A read-only database may refuse what follows, and must stay usable.
            entry.unfinished = "drop"
            catalog.save(connection, entry)
        if entry.attachment:
            write_back.erase_results(connection, entry)
        else:
            writer.delete_nodes(connection, entry)
            writer.drop_constraint(connection, entry)
        cache.forget(name)
        catalog.remove(connection, entry)
    if entry.attachment and not catalog.entries(cache.connection):
        with suppress(ReadOnlyError):
            indexes.drop(cache.connection, {**indexes.FOR_THE_CATALOG, **indexes.FOR_THE_LOCK})


def _refuse_attached(entry: Entry) -> None:
    if entry.attachment:
        raise DatabaseError(
            f"{entry.name!r} is attached, and whyrank never changes its nodes. Choose another name."
        )


def _finish(connection: Connection, entry: Entry, origin: list[str], fingerprint: str) -> None:
    writer.create_constraint(connection, entry)
    entry.sources = list(dict.fromkeys(entry.sources + origin))
    entry.fingerprints = list(dict.fromkeys([*entry.fingerprints, fingerprint]))
    entry.loaded_at, entry.load_id, entry.unfinished = catalog.now(), secrets.token_hex(8), None
    catalog.save(connection, entry)


def _node_types(connection: Connection, entry: Entry) -> dict[str, str]:
    text = f"MATCH (node:{entry.pattern}) RETURN labels(node) AS labels, collect(node.id) AS ids"
    types: dict[str, str] = {}
    for row in connection.run(text):
        types |= dict.fromkeys(row["ids"], entry.type_of(row["labels"]))
    return types
