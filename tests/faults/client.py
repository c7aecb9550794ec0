"""A whyrank command with small batches, which says when it is about to begin."""

import select
import signal
import sys

import pandas  # noqa: F401

from whyrank.cli.main import main
from whyrank.database import bulk_load, connect, loading  # noqa: F401
from whyrank.graph.records import merged
from whyrank.loaders.assembly import dataset  # noqa: F401
from whyrank.queries import connection
from whyrank.queries.read import keyed_reader
from whyrank.queries.write import write_back, writer


def linger_after_one_batch():
    """Keeps talking to Neo4j in the middle of a write, until stdin is closed."""
    run = writer._run

    def lingering(connection, *arguments):
        writer._run, rows = run, run(connection, *arguments)
        print("lingering", flush=True)
        while not select.select([sys.stdin], [], [], 0)[0]:
            connection.run("RETURN 1")
        return rows

    writer._run = lingering


if __name__ == "__main__":
    # A shell has its background jobs ignore Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    merged.BATCH = merged.EDGE_BATCH = write_back.AT_ONCE = write_back.CHANGES = 100
    connection.CHANGES = keyed_reader.CHUNK = 100
    if sys.argv[1] == "importing":
        bulk_load.LEAST_RECORDS = 0
    if sys.argv[1] == "lingering":
        linger_after_one_batch()
    print("ready", flush=True)
    main(sys.argv[2:])
