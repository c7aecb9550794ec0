"""The files of one cached graph: its arrays, and a record that says what they are true of.

New arrays get a new name, and the record is replaced in one step. So the old graph serves until the
new one is whole, and no file is replaced while it is mapped, which Windows refuses.
"""

import json
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from whyrank.queries.read.bookmarks import Bookmark


class Record(NamedTuple):
    """`bookmark` is None if the database changed during the reading, which began at `taken`.

    `version` is that of the graph's entry. A snapshot may have a `max_age`, in seconds.
    """

    is_snapshot: bool = False
    max_age: float | None = None
    arrays: str = ""
    bookmark: Bookmark | None = None
    server_id: str | None = None
    version: str = ""
    taken: str = ""

    def emptied(self) -> Self:
        return type(self)(self.is_snapshot, self.max_age)


class CacheFiles:
    def __init__(self, stem: Path) -> None:
        self._stem, self._record = stem, stem.with_suffix(".record")
        self.lock = stem.with_suffix(".lock")

    def record(self) -> Record:
        if not (fields := _content(self._record)):
            return self._first_form()
        return Record(**fields | {"bookmark": fields["bookmark"] and Bookmark(*fields["bookmark"])})

    def arrays(self, record: Record) -> Path:
        return self._stem.with_name(record.arrays or "none")

    def new_name(self) -> str:
        return f"{self._stem.name}.{secrets.token_hex(8)}.arrays"

    def save(self, record: Record) -> None:
        draft = self._stem.with_suffix(".draft")
        draft.write_text(json.dumps(record._asdict()))
        draft.replace(self._record)
        for file in self._stem.parent.glob(f"{self._stem.name}.*"):
            if file not in (self._record, self.lock, self.arrays(record)):
                with suppress(OSError):  # On Windows it goes once nobody maps it.
                    file.unlink()

    def _first_form(self) -> Record:
        """A snapshot as format 1 kept it, in three files. The next save removes those."""
        if not (path := self._stem.with_suffix(".snapshot")).is_file():
            return Record()
        facts, max_age = _content(path) or {}, _content(self._stem.with_suffix(".max_age"))
        arrays = f"{self._stem.name}.arrays"
        return Record(
            True, max_age, arrays, None, None, facts.get("of", ""), facts.get("taken", "")
        )


def _content(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
