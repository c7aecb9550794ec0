"""Puts a store made by Neo4j's offline importer in the place of the local server's empty one."""

import hashlib
import shutil
from pathlib import Path

# A store is a folder in each of these, below `data`.
_PARTS = ("databases/neo4j", "transactions/neo4j")


def log_digest(folder: Path) -> str | None:
    """Changes with every commit, and with nothing else. None where the store is elsewhere."""
    logs = sorted((folder / "data" / _PARTS[1]).glob("neostore.transaction.db.*"))
    digest = hashlib.sha256()
    for path in logs:
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest() if logs else None


def commit(folder: Path, new_home: Path) -> None:
    """One rename decides the swap. If it is interrupted after that, the next start finishes it."""
    (new_home / "data").rename(folder / "imported")
    finish(folder)


def finish(folder: Path) -> None:
    imported = folder / "imported"
    for part in _PARTS:
        if (imported / part).exists():
            if (folder / "data" / part).exists():
                shutil.rmtree(folder / "data" / part)
            (imported / part).rename(folder / "data" / part)
    shutil.rmtree(imported, ignore_errors=True)
