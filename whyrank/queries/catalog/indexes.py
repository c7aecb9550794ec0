"""whyrank's own constraints and indexes. A role that may write can do without them."""

from collections.abc import Mapping
from contextlib import suppress

from whyrank import progress
from whyrank.graph import quoting
from whyrank.queries.catalog.entry import DEPENDENT_LABELS, OVERLAY_TYPES
from whyrank.queries.connection import Connection, ForbiddenError

# By name, what follows CREATE … IF NOT EXISTS. A constraint requires something.
Definitions = Mapping[str, str]

FOR_THE_LOCK = {"whyrank_turn": "FOR (turn:_WhyrankTurn) REQUIRE turn.graph IS UNIQUE"}
FOR_THE_CATALOG = {
    "whyrank_catalog": "FOR (entry:_WhyrankGraph) REQUIRE entry.name IS UNIQUE",
    **{f"whyrank{label}": f"FOR (n:{label}) ON (n.graph)" for label in DEPENDENT_LABELS},
    **{f"whyrank{kind}": f"FOR ()-[e:{kind}]-() ON (e.name)" for kind in OVERLAY_TYPES},
}


def create(connection: Connection, definitions: Definitions) -> list[str]:
    """Returns the statements that this user may not run."""
    present, refused = set[str](), []
    with suppress(ForbiddenError):  # A constraint has an index of its own name.
        present = {row["name"] for row in connection.run("SHOW INDEXES YIELD name")}
    for name, definition in definitions.items():
        text = f"CREATE {_named(name, definition)} IF NOT EXISTS {definition}"
        try:
            if name not in present:
                connection.run(text)
        except ForbiddenError:
            refused.append(text)
    return refused


def drop(connection: Connection, definitions: Definitions) -> None:
    for name, definition in definitions.items():
        with suppress(ForbiddenError):
            connection.run(f"DROP {_named(name, definition)} IF EXISTS")


def advice(refused: list[str]) -> list[str]:
    lines = (
        "This user may not create constraints or indexes. whyrank goes on without them, but writes "
        "more slowly, and cannot keep two machines from writing one graph at once. "
        "An administrator can run:",
        *(f"  {statement};" for statement in refused),
    )
    return ["\n".join(lines)] if refused else []


def warn(refused: list[str]) -> None:
    for text in advice(refused):
        progress.log.warning(text)


def _named(name: str, definition: str) -> str:
    return f"{'CONSTRAINT' if ' REQUIRE ' in definition else 'INDEX'} {quoting.readable_name(name)}"
