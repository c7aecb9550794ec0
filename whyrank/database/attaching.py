"""Makes a graph that is already in Neo4j searchable where it lies."""

import secrets
from dataclasses import replace
from typing import NamedTuple

from whyrank.errors import DatabaseError, Remedy
from whyrank.graph.counted_rates import counted_rates
from whyrank.graph.graph import Graph
from whyrank.graph.rates import by_channel
from whyrank.limits import TooLargeError
from whyrank.queries.attach.survey import Choices, Survey
from whyrank.queries.catalog import catalog, indexes
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, ReadOnlyError
from whyrank.queries.read import extraction
from whyrank.queries.read.cache import Cache
from whyrank.queries.read.extraction import ProbabilityError
from whyrank.queries.read.written_values import written_names
from whyrank.queries.write import write_back


class Attached(NamedTuple):
    """`counts` is empty for a graph that is too large to read."""

    entry: Entry
    notes: list[str]
    counts: dict[str, dict[str, int]]


def attach(cache: Cache, name: str, choices: Choices, *, fresh: bool, dry_run: bool) -> Attached:
    """Nothing is stored until the graph has been read under the new choices."""
    connection = cache.connection
    catalog.check_name(name)
    with cache.writing(name):
        entries = catalog.entries(connection)
        old = next((entry for entry in entries if entry.name == name), None)
        if old and not old.attachment:
            raise DatabaseError(f"{name!r} is a loaded graph. Choose another name.")
        entry = Entry(name, loaded_at=catalog.now(), load_id=secrets.token_hex(8))
        entry.others = [other.label for other in entries if not other.attachment]
        written = {key for other in entries for key in written_names(connection, other.name)}
        earlier = Entry(name) if fresh or not old else old
        entry.wide_rates = earlier.wide_rates
        survey = Survey(connection, entry, earlier, written)
        survey.settle(choices)
        graph, notes = _trial_reading(connection, entry)
        assert entry.attachment
        # A graph that was attached with even rates keeps them.
        if graph and (entry.attachment.rates or not earlier.attachment):
            kept = by_channel(entry.attachment.rates)
            medians = graph.median_channels() if entry.wide_rates else {}
            rates = counted_rates(graph.schema, graph.nodes, graph.edges, kept, medians)
            entry.attachment.rates = rates.to_list()
        if not dry_run:
            notes += _store(connection, entry, old)
            cache.forget(name, keep_kind=bool(old))
        return Attached(entry, survey.notes + notes, graph.counts() if graph else {})


def _trial_reading(connection: Connection, entry: Entry) -> tuple[Graph | None, list[str]]:
    """Without the text, which cannot fail and takes longest."""
    assert entry.attachment
    layout = replace(entry.layout, text_properties=set(), edge_text=set())
    bare = replace(entry, layout=layout, attachment=replace(entry.attachment, texts={}))
    try:
        graph = extraction.whole(connection, bare, strict=True)
    except TooLargeError as error:
        return None, [
            f"{error} It was not checked, and only the part around some nodes can be used."
        ]
    except ProbabilityError as error:
        raise DatabaseError(
            str(error),
            Remedy(
                "For stars, counts or amounts, use {}. Nothing was changed.",
                {"weight": entry.attachment.probability},
            ),
        ) from None
    return graph, list(graph.notes)


def _store(connection: Connection, entry: Entry, old: Entry | None) -> list[str]:
    if old and old.pattern != entry.pattern:  # A later drop would not find these nodes.
        write_back.erase_results(connection, old, kept=entry)
    entry.is_in_file = bool(old and old.is_in_file)
    try:
        refused = [] if entry.is_in_file else catalog.prepare(connection)
        catalog.save(connection, entry)
    except ReadOnlyError:
        if old:  # Its entry in the database would hide one in the file.
            raise
        entry.is_in_file = True
        catalog.save(connection, entry)
        return ["The database is read-only, so rates and judgements stay on this machine."]
    return indexes.advice(refused)
