"""Sets a graph's greatest age in its catalog entry, where every machine finds it."""

from whyrank.queries.catalog import catalog, catalog_file
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.rows import StoredEntry
from whyrank.queries.read.cache import Cache
from whyrank.queries.write.result_writes import result_writes


def set_max_age(cache: Cache, entry: Entry, seconds: float | None) -> None:
    """None ends it."""
    values = StoredEntry(max_age=seconds, max_age_set_at=catalog.now("microseconds"))
    if entry.is_in_file:
        with catalog_file.editing(cache.connection) as graphs:
            graphs[entry.name]["entry"] |= values
    else:
        with result_writes(cache, entry) as writes:
            text = "MATCH (entry:_WhyrankGraph {name: $name}) SET entry += $values"
            writes.run(text, name=entry.name, values=values)
