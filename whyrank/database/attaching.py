"""Makes a graph that is already in Neo4j searchable where it lies."""

from collections.abc import Collection

from whyrank.errors import DatabaseError
from whyrank.queries.attach import survey
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.attachment import Attachment
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import ReadOnlyError
from whyrank.queries.read.cache import Cache
from whyrank.queries.write import write_back


def attach(
    cache: Cache,
    name: str,
    attachment: Attachment,
    *,
    key: str | None,
    caption: str | None,
    text: Collection[str] | None,
    symmetric: Collection[str],
    dry_run: bool,
) -> tuple[Entry, list[str]]:
    """Attaching a name again looks at the database anew, and keeps its rates and scores."""
    connection = cache.connection
    catalog.check_name(name)
    with cache.writing(name):
        entries = catalog.entries(connection)
        old = next((entry for entry in entries if entry.name == name), None)
        if old and not old.attachment:
            raise DatabaseError(f"{name!r} is a loaded graph. Choose another name.")
        entry = Entry(name, attachment=attachment, loaded_at=catalog.now())
        entry.others = [other.label for other in entries if not other.attachment]
        written = {
            p["name"] for e in entries for p in write_back.written_properties(connection, e.name)
        }
        notes = survey.survey(connection, entry, key, caption, written)
        entry.layout.symmetric = set(symmetric)
        if text is not None:
            entry.layout.text_properties = set(text)
        if dry_run:
            return entry, notes
        try:
            entry.is_in_file = bool(old and old.is_in_file)
            if not entry.is_in_file:
                catalog.prepare(connection)
            catalog.save(connection, entry)
        except ReadOnlyError:
            entry.is_in_file = True
            catalog.save(connection, entry)
            notes.append("The database is read-only, so rates and judgements stay on this machine.")
        cache.forget(name)
        return entry, notes
