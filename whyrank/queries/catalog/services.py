"""Where `whyrank serve` runs, and its read token, for the live procedures to look up.

A `_WhyrankService` node tells whoever may read the database. A file that only this user can read
also serves where the database is read-only.
"""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from whyrank import folders, progress
from whyrank.queries.catalog.service_lookup import FITTING, USUAL_ADDRESS, canonical
from whyrank.queries.connection import Connection


class Service(NamedTuple):
    """`address` is as Neo4j sees it. `token` can only read, and is empty if none is needed."""

    address: str
    token: str
    saved_at: str


def register(connection: Connection, service: Service) -> bool:
    text = "MERGE (s:_WhyrankService {address: $new.address}) SET s = $new RETURN 1"
    return bool(connection.run(text, new=service._asdict()))


def unregister(connection: Connection, service: Service) -> bool:
    """Says whether it was there. A later service may have taken the address."""
    text = "MATCH (s:_WhyrankService {address: $address, saved_at: $saved_at}) DELETE s RETURN 1"
    return bool(connection.run(text, address=service.address, saved_at=service.saved_at))


def is_registered(connection: Connection, address: str) -> bool:
    text = "MATCH (s:_WhyrankService {address: $address}) RETURN 1"
    return bool(connection.run(text, address=address))


@contextmanager
def filed(connection: Connection, service: Service, port: int, full: str | None) -> Iterator[None]:
    """The `full` token is there for the user's scripts."""
    facts = {
        "token": full, "read_token": service.token, "address": service.address,
        "saved_at": service.saved_at, "database": connection.database_id(), "pid": os.getpid(),
    }  # fmt: skip
    path = _folder() / f"{port}.json"
    try:
        _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        _folder().chmod(0o700)
        with tempfile.NamedTemporaryFile("w", dir=_folder(), delete=False) as draft:  # Mode 0600.
            json.dump(facts, draft, indent=1)
        Path(draft.name).replace(path)
    except OSError as error:
        progress.log.warning(f"The tokens cannot be kept in {_folder()}: {error.strerror}.")
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()


def arguments(connection: Connection, service: str, token: str) -> dict[str, str]:
    """For a live procedure. A given token is the last resort, since it may be the full one."""
    wanted = canonical(service)
    if fitting := [s for s in _running(connection) if wanted in (s.address, USUAL_ADDRESS)]:
        service, token, _ = max(fitting, key=lambda found: found.saved_at)
    elif token and connection.run(f"WITH $at AS address {FITTING} RETURN 1", at=service):
        token = ""
    return {"service": service, "token": token}


def _running(connection: Connection) -> Iterator[Service]:
    for path in _folder().glob("*.json"):
        with suppress(OSError, ValueError, KeyError):
            facts = json.loads(path.read_text())
            if psutil.pid_exists(facts["pid"]) and facts["database"] == connection.database_id():
                yield Service(facts["address"], facts["read_token"], facts["saved_at"])


def _folder() -> Path:
    return folders.home() / "services"
