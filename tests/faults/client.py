"""A whyrank command with small batches, which says when it is about to begin."""

import sys

import pandas  # noqa: F401

from whyrank.cli.main import main
from whyrank.database import bulk_load, connect, loading  # noqa: F401
from whyrank.graph import arc_runs, sweep_order  # noqa: F401
from whyrank.loaders import dataset
from whyrank.queries import extraction, write_back

if __name__ == "__main__":
    dataset.BATCH = dataset.EDGE_BATCH = write_back.BATCH = extraction.CHUNK = 100
    if sys.argv[1] == "importing":
        bulk_load.LEAST_RECORDS = 0
    print("ready", flush=True)
    main(sys.argv[2:])
