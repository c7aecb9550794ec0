"""A whyrank command with small batches, which says when it is about to begin."""

import select
import signal
import sys
from typing import Any
from unittest import mock

import pandas  # noqa: F401

from whyrank.cli.main import main
from whyrank.database import bulk_load, connect  # noqa: F401
from whyrank.graph.records import merged
from whyrank.loaders import dataset  # noqa: F401
from whyrank.queries import connection
from whyrank.queries.read import keyed_reader
from whyrank.queries.write import switching, write_back, writer

SMALL = {
    merged: ["BATCH", "EDGE_BATCH"],
    connection: ["CHANGES"],
    keyed_reader: ["CHUNK"],
    write_back: ["AT_ONCE", "CHANGES"],
}


def linger_after_one_batch() -> None:
    """Keeps talking to Neo4j in the middle of a write, until stdin is closed."""
    run = writer._run

    def lingering(held: connection.Connection, *arguments: Any) -> Any:
        patch.stop()
        rows = run(held, *arguments)
        print("lingering", flush=True)
        while not select.select([sys.stdin], [], [], 0)[0]:
            held.run("RETURN 1")
        return rows

    (patch := mock.patch.object(writer, "_run", lingering)).start()


if __name__ == "__main__":
    # A shell has its background jobs ignore Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for module, names in SMALL.items():
        vars(module).update(dict.fromkeys(names, 200))
    if sys.argv[1] == "import":
        bulk_load.LEAST_RECORDS = 0
    if sys.argv[1] == "replace in batches":
        switching.AT_ONCE = 0
    if sys.argv[1] == "lingering":
        linger_after_one_batch()
    print("ready", flush=True)
    main(sys.argv[2:])
