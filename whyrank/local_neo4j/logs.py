"""What the local server's logs say of its health. It reports "Started." even with no database."""

import re
from pathlib import Path

_LAUNCH = "[o.n.g.f.m.GlobalModule] Logging config in use"
_READY = "[neo4j]} is ready"
_FAILURE = re.compile(r"^.* ERROR .*(?:Database panic|Failed to start Database).*(?:\n\D.*)*", re.M)
_CLEAN_END = re.compile(r'\[neo4j/\w+\] Checkpoint triggered by "Database shutdown".* completed')


def text_from(path: Path, start: int = 0) -> str:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return ""
    # A log that is shorter than before has been rotated.
    return data[start if start <= len(data) else 0 :].decode("utf-8-sig", "replace")


def launch_failure(log: str) -> str:
    """Why the process itself did not start."""
    causes = re.findall(r"^(?:Caused by|Exception in thread).*|^.*ERROR.*", log, re.M)
    causes += re.findall(r"^.*(?:already in use|Failed to read config).*", log, re.M)
    return str((causes or log.splitlines() or ["it left no message"])[-1].strip())


def database_failure(debug_log: str) -> str | None:
    """Why the database failed since the last launch, if it did: the trace's deepest cause."""
    if not (found := _FAILURE.search(debug_log.rpartition(_LAUNCH)[2])):
        return None
    causes = re.findall(r"^(?:Caused by: )?[\w.$]+(?:Exception|Error): (.*)", found[0], re.M)
    return str((causes or found[0].splitlines())[-1].strip())


def was_stopped_after_a_panic(debug_log: str) -> bool:
    """Of the last run in which the database was up.

    A full disk can swallow the panic's own line, but a stop with no checkpoint tells the same.
    """
    run = debug_log.rpartition(_READY)[2].partition(_LAUNCH)[0]
    return "[neo4j]}' successfully" in run and not _CLEAN_END.search(run)
