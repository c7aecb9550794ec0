"""Files, read to their end and checked, ready to become a Graph or to be written to Neo4j."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Unpack

import numpy as np

from whyrank import limits
from whyrank.errors import InputError, UsageError, listed
from whyrank.graph.arrays import Ints, stable_order
from whyrank.graph.columns import Coded, EdgeColumns, NodeColumns
from whyrank.graph.graph import Graph
from whyrank.graph.records import EdgeBatch, NodeBatch, Properties, description
from whyrank.graph.schema import relationship_type
from whyrank.loaders.conformance import read_schema
from whyrank.loaders.delimited import column_key
from whyrank.loaders.discovery import input_files
from whyrank.loaders.formats import format_of
from whyrank.loaders.input_file import InputFile, PathLike
from whyrank.loaders.options import OptionArguments, Options
from whyrank.loaders.reading import Format, Reading
from whyrank.loaders.report import LoadReport
from whyrank.loaders.sheets import Worksheet
from whyrank.loaders.spool import NOTHING, Spool
from whyrank.loaders.staging import Staging

BATCH, EDGE_BATCH = 10_000, 50_000


class Dataset:
    """Distinct nodes and edges. Edge ends are positions in `ids`."""

    def __init__(
        self,
        files: list[InputFile],
        staging: Staging,
        existing: Mapping[str, str],
        options: Options,
    ):
        self.files, self._columns = files, dict(options.columns)
        self.layout = staging.reading.layout
        self.node_properties = staging.node_properties
        self._reading, self._spool = staging.reading, staging.spool
        types, is_node = staging.node_types(existing)
        edges, self._edge_tickets = staging.distinct_edges(is_node)
        staging.check_edges(types, is_node)
        kept, renumbered = np.flatnonzero(is_node), np.cumsum(is_node) - 1
        mentioned = list(staging.positions)
        # The garbage collector learns to skip a tuple of strings. Lists it would walk again every
        # few batches, which makes a load quadratic.
        self.ids = tuple([mentioned[node] for node in kept.tolist()])
        self.names = tuple([staging.names[node] for node in kept.tolist()])
        self.types = Coded(types.codes[kept], types.labels).tidied()
        self._node_tickets = np.asarray(staging.node_tickets)[kept]
        self.edges = edges._replace(
            sources=renumbered[edges.sources],
            targets=renumbered[edges.targets],
            types=edges.types.tidied(),
        )
        self.layout.node_types |= set(self.types.labels)
        if not self.ids:
            raise InputError(f"There are no nodes in {listed(file.name for file in files)}.")

    @property
    def node_count(self) -> int:
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        return len(self.edges.sources)

    def report(self) -> LoadReport:
        nodes, edges = (
            dict(zip(column.labels, np.bincount(column.codes).tolist(), strict=True))
            for column in (self.types, self.edges.types)
        )
        notes, papers, citations = (
            list(self._reading.notes),
            nodes.get("Paper", 0),
            edges.get("CITES", 0),
        )
        if "BY" in edges and 2 * citations < papers:
            notes.append(
                f"There are few citations among these papers ({citations:,} for {papers:,}), so "
                "rankings will rest on text, authors and venues. Load the cited papers too."
            )
        return LoadReport(nodes, edges, list(self._reading.skipped.values()), notes)

    def fingerprint(self) -> str:
        """Equal for two loads of the same files with the same options."""
        files = sorted((file.digest(), file.member or "", file.encoding) for file in self.files)
        options = sorted(self.layout.symmetric), sorted(self.layout.text_properties), self._columns
        return hashlib.sha256(json.dumps([files, options]).encode()).hexdigest()

    def sort_edges(self) -> None:
        """By source. Neo4j writes and reads a node's edges sooner where they lie together."""
        order = stable_order(self.edges.sources)
        sources, targets, types, probabilities = self.edges
        types = Coded(types.codes[order], types.labels)
        self.edges = EdgeColumns(sources[order], targets[order], types, probabilities[order])
        self._edge_tickets = self._edge_tickets[order]

    def node_batches(self) -> Iterator[NodeBatch]:
        for label, positions in _runs(self.types, BATCH):
            tickets = self._node_tickets[positions].tolist()
            rows = [
                {"id": self.ids[node], "name": self.names[node], "properties": self._spool.get(t)}
                for node, t in zip(positions.tolist(), tickets, strict=True)
            ]
            yield NodeBatch(label, rows)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        ids = np.array(self.ids, object)
        for label, edges, properties in self.edge_columns(EDGE_BATCH):
            if not properties:
                properties = [
                    {"probability": p} if p == p else {} for p in edges.probabilities.tolist()
                ]
            rows = zip(ids[edges.sources], ids[edges.targets], properties, strict=True)
            yield EdgeBatch(label, list(map(list, rows)))

    def edge_columns(self, size: int) -> Iterator[tuple[str, EdgeColumns, list[Properties]]]:
        """Batches of one type. Where none has more than a probability, the list is empty."""
        sources, targets, types, probabilities = self.edges
        for label, at in _runs(types, size):
            codes = Coded(types.codes[at], types.labels)
            edges = EdgeColumns(sources[at], targets[at], codes, probabilities[at])
            tickets, properties = self._edge_tickets[at], []
            if (tickets != NOTHING).any():
                pairs = zip(tickets.tolist(), edges.probabilities.tolist(), strict=True)
                properties = [
                    self._spool.get(ticket) | ({"probability": p} if p == p else {})
                    for ticket, p in pairs
                ]
            yield label, edges, properties

    def to_graph(self) -> Graph:
        names = [name or id_ for name, id_ in zip(self.names, self.ids, strict=True)]
        text = sorted(self.layout.text_properties)
        descriptions = [
            description(name, map(self._spool.get(ticket).get, text))
            for name, ticket in zip(names, self._node_tickets.tolist(), strict=True)
        ]
        nodes = NodeColumns(self.ids, self.types, names, descriptions)
        return Graph.of_columns(nodes, self.edges, self.layout)


@contextmanager
def read_dataset(
    paths: Iterable[PathLike],
    existing: Mapping[str, str] | None = None,
    **arguments: Unpack[OptionArguments],
) -> Iterator[Dataset]:
    """`existing` gives the types of the nodes that the files will be added to."""
    options = Options(**arguments)
    files = list(input_files(paths, options.encoding))
    if not files:
        raise UsageError("There is no file to read.")
    limits.check_memory(0, sum(file.least_rows() for file in files))
    allowed = read_schema(options.schema) if options.schema else None
    reading = Reading()
    reading.layout.symmetric |= {relationship_type(name) for name in options.symmetric}
    reading.layout.symmetric |= allowed.symmetric if allowed else set()
    with closing(Spool()) as spool:
        staging = Staging(reading, spool, allowed)
        for file, file_format in _recognised(files, options, reading):
            staging.add_file(file, file_format)
            if file.encoding.guessed:
                reading.notes.append(
                    f"{file.name} is not UTF-8 and was read as {file.encoding.name}. "
                    "If names look wrong, save it as UTF-8, or load it with --encoding."
                )
        if unused := [
            c for c in options.columns.values() if column_key(c) not in reading.columns_seen
        ]:
            raise UsageError(f"No table has a column {listed(unused)}.")
        if options.text is not None:
            if unknown := sorted(set(options.text) - staging.node_properties - {"name"}):
                known = listed(sorted(staging.node_properties))
                raise UsageError(f"No node has a property {listed(unknown)}. They have: {known}.")
            reading.layout.text_properties = set(options.text)
        dataset = Dataset(files, staging, existing or {}, options)
        del staging  # Its memory is free for the load, and its lists are no longer walked.
        yield dataset


def _recognised(
    files: list[InputFile], options: Options, reading: Reading
) -> list[tuple[InputFile, Format]]:
    """A workbook may also have a cover sheet or notes, so long as one sheet is a table of ours."""
    found, strays = [], []
    for file in files:
        try:
            found.append((file, format_of(file, options.columns)))
        except InputError as error:
            strays.append((file, error))
    for file, problem in strays:
        if not (isinstance(file, Worksheet) and any(file.path == other.path for other, _ in found)):
            raise problem
        reading.skip("sheets that are no node or edge table", file, 0)
    return found


def _runs(column: Coded, size: int) -> Iterator[tuple[str, Ints]]:
    """Batches of positions that share a label."""
    for code, label in enumerate(column.labels):
        positions = np.flatnonzero(column.codes == code)
        for start in range(0, len(positions), size):
            yield label, positions[start : start + size]
