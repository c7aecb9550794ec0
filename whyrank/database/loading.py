"""Loads, replaces, appends to and drops a stored graph.

Files are read to their end before anything is written, and the catalog names each step from its
first write to its last. An interrupted step is therefore never mistaken for a graph.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from whyrank.errors import DatabaseError, InputError, listed
from whyrank.loaders.dataset import Dataset, read_dataset
from whyrank.loaders.input_file import PathLike
from whyrank.loaders.report import LoadReport
from whyrank.queries import catalog, write_back, writer
from whyrank.queries.cache import Cache
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection


def load(
    cache: Cache, name: str, paths: Iterable[PathLike], *, overwrite: bool, **options: Any
) -> LoadReport:
    connection = cache.connection
    with read_dataset(paths, **options) as dataset, cache.writing(name):
        writer.check_storable(dataset.layout.node_types, dataset.ids)
        fingerprint, old = dataset.fingerprint(), catalog.find(connection, name)
        if old and not overwrite and old.unfinished not in ("load", "drop"):
            old.require_finished()
            if fingerprint in old.fingerprints:
                return dataset.report()
            raise DatabaseError(
                f"Graph {name!r} exists, loaded from {listed(old.sources)}. "
                "Add --replace to load it anew, or --append to add to it."
            )
        entry = Entry(name, dataset.layout, unfinished="load")
        if old is None:
            writer.claim_label(connection, entry)
        catalog.prepare(connection)
        catalog.save(connection, entry)
        if old:
            writer.delete_nodes(connection, entry)
            write_back.forget_results(connection, name)
        writer.create_constraint(connection, entry)
        return _write(connection, entry, dataset, fingerprint, merge=False)


def append(cache: Cache, name: str, paths: Iterable[PathLike], **options: Any) -> LoadReport:
    connection = cache.connection
    with cache.writing(name):
        entry = catalog.choose(connection, name)
        if entry.unfinished != "append":
            entry.require_finished()
        options["symmetric"] = {*options["symmetric"], *entry.layout.symmetric}
        with read_dataset(paths, existing=_node_types(connection, entry), **options) as dataset:
            writer.check_storable(dataset.layout.node_types, dataset.ids)
            written = {p["name"] for p in write_back.written_properties(connection, name)}
            if clashes := written & (dataset.node_properties | dataset.layout.text_properties):
                raise InputError(
                    f"The files have a property {listed(sorted(clashes))}, which holds written "
                    f"scores in {name!r}. Rename it in the files."
                )
            entry.layout.include(dataset.layout)
            entry.unfinished = "append"
            catalog.save(connection, entry)
            return _write(connection, entry, dataset, dataset.fingerprint(), merge=True)


def drop(cache: Cache, name: str) -> None:
    connection = cache.connection
    with cache.writing(name):
        entry = catalog.choose(connection, name)
        entry.unfinished = "drop"
        catalog.save(connection, entry)
        writer.delete_nodes(connection, entry)
        writer.drop_constraint(connection, entry)
        catalog.remove(connection, name)
        cache.forget(name)


def _write(
    connection: Connection, entry: Entry, dataset: Dataset, fingerprint: str, *, merge: bool
) -> LoadReport:
    writer.write_nodes(connection, entry, dataset.node_batches(), len(dataset.ids), merge=merge)
    edge_count = len(dataset.edges.sources)
    writer.write_edges(connection, entry, dataset.edge_batches(), edge_count, merge=merge)
    entry.sources = list(dict.fromkeys(entry.sources + [file.name for file in dataset.files]))
    entry.fingerprints = list(dict.fromkeys([*entry.fingerprints, fingerprint]))
    entry.loaded_at, entry.unfinished = catalog.now(), None
    catalog.save(connection, entry)
    return replace(dataset.report(), changed=True)


def _node_types(connection: Connection, entry: Entry) -> dict[str, str]:
    text = f"MATCH (node:{entry.pattern}) RETURN labels(node) AS labels, collect(node.id) AS ids"
    types: dict[str, str] = {}
    for row in connection.run(text):
        types |= dict.fromkeys(row["ids"], entry.type_of(row["labels"]))
    return types
