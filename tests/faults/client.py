"""A whyrank command with small batches, which says when it is about to begin."""

import signal
import sys

import pandas  # noqa: F401

from whyrank.cli.main import main
from whyrank.database import bulk_load, connect, loading  # noqa: F401
from whyrank.graph.records import merged
from whyrank.loaders.assembly import dataset  # noqa: F401
from whyrank.queries.read import extraction
from whyrank.queries.write import write_back

if __name__ == "__main__":
    # A shell has its background jobs ignore Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    merged.BATCH = merged.EDGE_BATCH = write_back.BATCH = extraction.CHUNK = 100
    if sys.argv[1] == "importing":
        bulk_load.LEAST_RECORDS = 0
    print("ready", flush=True)
    main(sys.argv[2:])
