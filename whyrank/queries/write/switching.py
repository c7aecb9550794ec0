"""Puts a graph's new nodes in the place of its old ones, which serve until then.

The new nodes are written aside, without their labels. The switch takes the labels off the old
nodes, carries the user's edits over, and labels the new nodes. That is one transaction if it fits.
If not, the catalog names the step, and `recover` undoes or completes what a kill has left.
"""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from whyrank import progress
from whyrank.graph import quoting
from whyrank.queries.catalog import catalog, ledger
from whyrank.queries.catalog.entry import ASIDE_LABEL, LABELS_ASIDE, SWITCHING, Entry
from whyrank.queries.connection import Connection, TransactionMemoryError
from whyrank.queries.read.keyed_reader import KeyedReader
from whyrank.queries.write import write_back, writer
from whyrank.queries.write.edit_plan import EditPlan

# Up to this many nodes, old and new together, the switch is tried as one transaction.
AT_ONCE = 500_000

# Plans for the edits on the nodes with a label, or refuses.
Planner = Callable[[KeyedReader, str], EditPlan]


def stage(connection: Connection, entry: Entry, source: writer.Source, new: ledger.Ledger) -> None:
    writer.create(connection, entry, source, aside=_staged(entry))
    ledger.extend(connection, entry, new)


def switch(connection: Connection, old: Entry, new: Entry, planner: Planner) -> EditPlan:

    def steps(connection: Connection) -> EditPlan:
        if not old.unfinished:  # An unfinished append must stay one if this is undone.
            catalog.save(
                connection, replace(old, unfinished="retirement", job=secrets.token_hex(8))
            )
        connection.change_all(
            f"MATCH (item:{old.pattern})",
            f"SET item.{LABELS_ASIDE} = labels(item) REMOVE item:$(item.{LABELS_ASIDE}) "
            f"SET item:{ASIDE_LABEL}:{_retired(old)}",
        )
        reader = KeyedReader(connection, old)
        plan = planner(reader, _retired(old))
        plan.carry(reader, _staged(old))
        connection.atomically(commit)
        plan.unlink(reader)
        recover(connection, replace(new, unfinished="switch"))
        return plan

    def commit(connection: Connection) -> None:
        connection.transact(write_back.forgetting(new.name))
        catalog.save(connection, replace(new, unfinished="switch"))

    counts = f"RETURN COUNT {{ (:{old.pattern}) }} + COUNT {{ (:{_staged(old)}) }} AS nodes"
    with progress.task(f"Switching {old.name}"):
        if connection.run(counts)[0]["nodes"] <= AT_ONCE:
            with suppress(TransactionMemoryError):
                return connection.atomically(steps)
        return steps(connection)


def recover(connection: Connection, entry: Entry) -> None:
    """Undo an interrupted retirement, or complete an interrupted switch."""
    if entry.unfinished in (*SWITCHING, "append"):
        aside = _staged(entry) if entry.unfinished == "switch" else _retired(entry)
        connection.change_all(
            f"MATCH (item:{aside})",
            f"REMOVE item:{ASIDE_LABEL}:{aside} SET item:$(item.{LABELS_ASIDE}) "
            f"REMOVE item.{LABELS_ASIDE}",
        )
    if entry.unfinished in SWITCHING:
        entry.unfinished = None
        catalog.save(connection, entry)


def clean_up(connection: Connection, name: str) -> Entry | None:
    """Recover the graph if it exists, and delete whatever is left aside."""
    if (entry := catalog.find(connection, name)) and not entry.attachment:
        recover(connection, entry)
        for aside in _staged(entry), _retired(entry):
            writer.delete_nodes(connection, aside)
        ledger.remove_outdated(connection, entry)
    return entry


def _staged(entry: Entry) -> str:
    return quoting.name(f"_WhyrankNew_{entry.name}")


def _retired(entry: Entry) -> str:
    return quoting.name(f"_WhyrankOld_{entry.name}")
