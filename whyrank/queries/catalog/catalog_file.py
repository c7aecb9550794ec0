"""The catalog of a database that cannot be written to, kept as a file under WHYRANK_HOME."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from whyrank import folders
from whyrank.queries.connection import Connection

# By graph name: its "entry", and lists of its "versions" of rates and its "judgements".
Content = dict[str, dict[str, Any]]


def read(connection: Connection) -> Content:
    if not _folder().exists() or not (path := _path(connection)).exists():
        return {}
    return dict(json.loads(path.read_text(encoding="utf-8")))


@contextmanager
def editing(connection: Connection) -> Iterator[Content]:
    _folder().mkdir(parents=True, exist_ok=True)
    path = _path(connection)
    with FileLock(path.with_suffix(".lock")):
        content = read(connection)
        yield content
        path.with_suffix(".new").write_text(json.dumps(content, indent=1), encoding="utf-8")
        path.with_suffix(".new").replace(path)


def _folder() -> Path:
    return folders.home() / "catalogs"


def _path(connection: Connection) -> Path:
    return _folder() / f"{hashlib.sha256(connection.database_id().encode()).hexdigest()[:16]}.json"
