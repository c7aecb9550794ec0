"""The catalog of a database that cannot be written to, kept as a file under WHYRANK_HOME."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

from filelock import FileLock

from whyrank import folders
from whyrank.queries.catalog.rows import StoredEntry, StoredJudgement, StoredVersion
from whyrank.queries.connection import Connection


class FiledGraph(TypedDict):
    entry: StoredEntry
    versions: list[StoredVersion]
    judgements: list[StoredJudgement]


Content = dict[str, FiledGraph]


def read(connection: Connection) -> Content:
    found = text(connection.database_id()) if _folder().exists() else None
    return dict(json.loads(found)) if found else {}


def text(database_id: str) -> str | None:
    path = _path(database_id)
    return path.read_text(encoding="utf-8") if path.exists() else None


@contextmanager
def editing(connection: Connection) -> Iterator[Content]:
    _folder().mkdir(parents=True, exist_ok=True)
    _folder().chmod(0o700)  # Marks tell what someone searched for.
    path = _path(connection.database_id())
    with FileLock(path.with_suffix(".lock")):
        content = read(connection)
        yield content
        folders.write_json(path, content)


def _folder() -> Path:
    return folders.home() / "catalogs"


def _path(database_id: str) -> Path:
    return _folder() / f"{hashlib.sha256(database_id.encode()).hexdigest()[:16]}.json"
