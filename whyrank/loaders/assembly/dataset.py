"""Files, read to their end and checked, ready to become a Graph or to be written to Neo4j."""

import codecs
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Unpack

import numpy as np

from whyrank import limits
from whyrank.errors import InputError, UsageError, WhyrankError, listed
from whyrank.graph.records.merged import MergedRecords
from whyrank.graph.records.records import Records
from whyrank.graph.records.staging import Staging
from whyrank.graph.records.state import FileReading, LoadState
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables.roles import column_key
from whyrank.loaders.assembly.choosing import recognised
from whyrank.loaders.assembly.conformance import read_schema
from whyrank.loaders.assembly.doubts import doubts
from whyrank.loaders.files.discovery import input_files
from whyrank.loaders.files.input_file import InputFile, PathLike
from whyrank.loaders.formats.format import Format
from whyrank.loaders.options import OptionArguments, Options
from whyrank.loaders.report import LoadReport


class Dataset(MergedRecords):
    def __init__(
        self,
        files: list[InputFile],
        staging: Staging,
        existing: Mapping[str, str],
        options: Options,
    ):
        super().__init__(staging, existing)
        self.files, self._options = files, options
        if not self.ids:
            raise InputError(f"There are no nodes in {listed(file.name for file in files)}.")

    def report(self) -> LoadReport:
        nodes, edges = (
            dict(zip(column.labels, np.bincount(column.codes).tolist(), strict=True))
            for column in (self.types, self.edges.types)
        )
        load, notes = self.load, self.load.notes + doubts(self, nodes, edges)
        readings = [_with_weight(reading, self.layout.weight) for reading in load.readings.values()]
        return LoadReport(nodes, edges, list(load.skipped.values()), notes, files=readings)

    @property
    def is_weight_usual(self) -> bool:
        """Whether the edges' weight was taken unasked."""
        return bool(self.load.usual_weight and not self._options.weight)

    def fingerprint(self) -> str:
        """Equal for two loads of the same files with the same options."""
        files = sorted((f.digest(), f.member or "", _stored_encoding(f)) for f in self.files)
        layout = self.layout
        options = [
            sorted(layout.symmetric),
            sorted(layout.text_properties),
            dict(self.load.columns),
        ]
        options += [] if self.is_weight_usual or not layout.weight else [layout.weight]
        return hashlib.sha256(json.dumps([files, options]).encode()).hexdigest()


def _stored_encoding(file: InputFile) -> tuple[str, bool]:
    """In the form that the fingerprints of stored graphs have."""
    marks = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_LE: "utf-16", codecs.BOM_BE: "utf-16"}
    marked = (name for mark, name in marks.items() if file.start.startswith(mark))
    return next(marked, file.encoding or "utf-8"), False


def _with_weight(reading: FileReading, weight: str) -> FileReading:
    named = [title for title in reading.kept if weight and column_key(title) == column_key(weight)]
    if not (named and reading.direction):
        return reading
    kept = [title for title in reading.kept if title != named[0]]
    return replace(reading, roles=reading.roles | {"weight": named[0]}, kept=kept)


@contextmanager
def read_dataset(
    paths: Iterable[PathLike],
    existing: Mapping[str, str] | None = None,
    aliases: Mapping[str, str] | None = None,
    **arguments: Unpack[OptionArguments],
) -> Iterator[Dataset]:
    """`existing` has the types of the nodes that the files add to, and `aliases` their old ids."""
    options, litter = Options(**arguments), list[str]()
    files = list(input_files(paths, options.encoding, litter))
    if not files:
        raise UsageError(
            "There is no file to read" + (f", only {listed(litter)}." if litter else ".")
        )
    limits.check_memory(0, sum(file.least_rows() for file in files))
    allowed = read_schema(options.schema) if options.schema else None
    load = LoadState(columns=options.columns, aliases=dict(aliases or {}))
    load.layout.symmetric |= {relationship_type(name) for name in options.symmetric}
    load.layout.symmetric |= allowed.symmetric if allowed else set()
    with closing(load.properties):
        staging, formats = Staging(load, allowed), recognised(files, litter, load, existing or {})
        for file, file_format in formats.items():
            load.reading(file).format = file_format.name
            records = _checked_records(file, file_format, load)
            staging.add(file, records, later_edge_wins=file_format.later_edge_wins)
        for origin, last_records in load.closing:
            staging.add(origin, last_records())
        if unused := [
            c for c in options.columns.values() if column_key(c) not in load.columns_seen
        ]:
            raise UsageError(f"No table has a column {listed(unused)}.")
        if options.text is not None:
            _choose_text(set(options.text), staging)
        staging.weigh_by(options.weight)
        dataset = Dataset(list(formats), staging, existing or {}, options)
        del staging  # Its memory is free for the load, and its lists are no longer walked.
        load.forget_shared()
        yield dataset


def _choose_text(names: set[str], staging: Staging) -> None:
    known = staging.node_properties | staging.edges.property_names
    if unknown := sorted(names - known - {"name"}):
        raise UsageError(
            f"No node has a property {listed(unknown)}. They have: {listed(sorted(known))}."
        )
    of_edges = names & staging.edges.property_names
    staging.load.layout.edge_text = of_edges
    staging.load.layout.text_properties = names - (of_edges - staging.node_properties)


def _checked_records(file: InputFile, file_format: Format, load: LoadState) -> Records:
    """A reader trusts a record to have its format's fields. One that does not is named here."""
    line = 0
    try:
        for record in file_format.read(file, load):
            line = max(line, record.line)
            yield record
    except WhyrankError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        where = "the record here or the next" if line else "its first record"
        problem = f"{where} does not fit the format {file_format.name} ({error!r})."
        raise file.error(problem, line) from error
