"""Loads a large first graph into the local server with Neo4j's offline importer.

The importer makes a whole database, so it is used only where the present one is proven empty.
Where it cannot be used, nothing has changed, and the load goes over Bolt.
"""

from functools import partial

from whyrank import progress
from whyrank.database import bulk_files
from whyrank.graph.records.merged import MergedRecords
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection

# With fewer nodes and edges, the restart costs more than the importer saves.
LEAST_RECORDS = 1_000_000


def imported(
    server: LocalServer, connection: Connection, dataset: MergedRecords, entry: Entry
) -> bool:
    server.tidy()
    if dataset.node_count + dataset.edge_count < LEAST_RECORDS or not _is_empty(connection):
        return False
    catalog.prepare(connection)  # A read-only database refuses this.
    with server.importing() as workshop, progress.task("Importing"):
        try:
            arguments = bulk_files.write(dataset, entry, workshop)
        except (bulk_files.UnfitError, OverflowError):
            return False
        is_built = server.build_store(workshop, arguments)
        return is_built and server.adopt_store(workshop, partial(_is_empty, connection))


def _is_empty(connection: Connection) -> bool:
    """It has no node, and no index or constraint of the user's."""
    checks = (
        "MATCH (node:!_WhyrankService) RETURN 1 LIMIT 1",
        "SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' AND NOT name STARTS WITH 'whyrank'",
        "SHOW CONSTRAINTS YIELD name WHERE NOT name STARTS WITH 'whyrank'",
    )
    return not any(map(connection.run, checks))
