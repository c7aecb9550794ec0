"""Files, read to their end and checked, ready to become a Graph or to be written to Neo4j."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager

import numpy as np

from whyrank.errors import InputError, UsageError, listed
from whyrank.graph.arrays import Ints
from whyrank.graph.columns import Coded, NodeColumns
from whyrank.graph.graph import Graph
from whyrank.graph.records import EdgeBatch, NodeBatch, description
from whyrank.graph.schema import relationship_type
from whyrank.loaders.formats import format_of
from whyrank.loaders.input_file import InputFile, PathLike, input_files
from whyrank.loaders.reading import Reading
from whyrank.loaders.report import LoadReport
from whyrank.loaders.spool import Spool
from whyrank.loaders.staging import Staging

BATCH = 10_000


class Dataset:
    """Distinct nodes and edges. Edge ends are positions in `ids`."""

    def __init__(self, files: list[InputFile], staging: Staging, existing: Mapping[str, str]):
        self.files = files
        self.layout = staging.reading.layout
        self.node_properties = staging.node_properties
        self._reading, self._spool = staging.reading, staging.spool
        types, is_node = staging.node_types(existing)
        edges, self._edge_tickets = staging.distinct_edges(is_node)
        kept, renumbered = np.flatnonzero(is_node), np.cumsum(is_node) - 1
        mentioned = list(staging.positions)
        self.ids = [mentioned[node] for node in kept.tolist()]
        self.names = [staging.names[node] for node in kept.tolist()]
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

    def report(self) -> LoadReport:
        nodes, edges = (
            dict(zip(column.labels, np.bincount(column.codes).tolist(), strict=True))
            for column in (self.types, self.edges.types)
        )
        return LoadReport(nodes, edges, list(self._reading.skipped.values()), self._reading.notes)

    def fingerprint(self) -> str:
        """Equal for two loads of the same files with the same options."""
        files = sorted((file.digest(), file.member or "", file.encoding) for file in self.files)
        options = sorted(self.layout.symmetric), sorted(self.layout.text_properties)
        return hashlib.sha256(json.dumps([files, options]).encode()).hexdigest()

    def node_batches(self) -> Iterator[NodeBatch]:
        for label, positions in _runs(self.types):
            tickets = self._node_tickets[positions].tolist()
            rows = [
                {"id": self.ids[node], "name": self.names[node], "properties": self._spool.get(t)}
                for node, t in zip(positions.tolist(), tickets, strict=True)
            ]
            yield NodeBatch(label, rows)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        edges = self.edges
        columns = (edges.sources, edges.targets, edges.probabilities, self._edge_tickets)
        for label, positions in _runs(edges.types):
            rows = []
            values = (column[positions].tolist() for column in columns)
            for source, target, probability, ticket in zip(*values, strict=True):
                properties = self._spool.get(ticket)
                if probability == probability:
                    properties["probability"] = probability
                rows.append([self.ids[source], self.ids[target], properties])
            yield EdgeBatch(label, rows)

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
    *,
    encoding: str | None = None,
    symmetric: Collection[str] = (),
    text: Collection[str] | None = None,
    existing: Mapping[str, str] | None = None,
) -> Iterator[Dataset]:
    files = list(input_files(paths, encoding))
    if not files:
        raise UsageError("There is no file to read.")
    formats = [format_of(file) for file in files]
    reading = Reading()
    reading.layout.symmetric |= {relationship_type(name) for name in symmetric}
    with closing(Spool()) as spool:
        staging = Staging(reading, spool)
        for file, file_format in zip(files, formats, strict=True):
            staging.add_file(file, file_format)
            if file.encoding.guessed:
                reading.notes.append(
                    f"{file.name} is not UTF-8 and was read as {file.encoding.name}. "
                    "If names look wrong, save it as UTF-8, or load it with --encoding."
                )
        if text is not None:
            reading.layout.text_properties = set(text)
        yield Dataset(files, staging, existing or {})


def _runs(column: Coded) -> Iterator[tuple[str, Ints]]:
    """Batches of positions that share a label."""
    for code, label in enumerate(column.labels):
        positions = np.flatnonzero(column.codes == code)
        for start in range(0, len(positions), BATCH):
            yield label, positions[start : start + BATCH]
