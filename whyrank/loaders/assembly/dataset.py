"""Files, read to their end and checked, ready to become a Graph or to be written to Neo4j."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Unpack

import numpy as np

from whyrank import limits
from whyrank.errors import InputError, UsageError, WhyrankError, listed
from whyrank.graph.records.merged import MergedRecords
from whyrank.graph.records.property_file import PropertyFile
from whyrank.graph.records.records import Records
from whyrank.graph.records.staging import Staging
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables.roles import column_key
from whyrank.loaders.assembly.conformance import read_schema
from whyrank.loaders.files.discovery import input_files
from whyrank.loaders.files.input_file import InputFile, PathLike
from whyrank.loaders.files.sheets import Worksheet
from whyrank.loaders.formats.format import Format
from whyrank.loaders.formats.recognition import format_of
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
        self.files, self._columns = files, dict(options.columns)
        if not self.ids:
            raise InputError(f"There are no nodes in {listed(file.name for file in files)}.")

    def report(self) -> LoadReport:
        nodes, edges = (
            dict(zip(column.labels, np.bincount(column.codes).tolist(), strict=True))
            for column in (self.types, self.edges.types)
        )
        notes, papers, citations = (
            list(self.load.notes),
            nodes.get("Paper", 0),
            edges.get("CITES", 0),
        )
        if "BY" in edges and 2 * citations < papers:
            notes.append(
                f"There are few citations among these papers ({citations:,} for {papers:,}), so "
                "rankings will rest on text, authors and venues. Load the cited papers too."
            )
        return LoadReport(nodes, edges, list(self.load.skipped.values()), notes)

    def fingerprint(self) -> str:
        """Equal for two loads of the same files with the same options."""
        files = sorted((file.digest(), file.member or "", file.encoding) for file in self.files)
        layout = self.layout
        options = [sorted(layout.symmetric), sorted(layout.text_properties), self._columns]
        options += [layout.weight] if layout.weight else []
        return hashlib.sha256(json.dumps([files, options]).encode()).hexdigest()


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
    load = LoadState()
    load.layout.symmetric |= {relationship_type(name) for name in options.symmetric}
    load.layout.symmetric |= allowed.symmetric if allowed else set()
    with closing(PropertyFile()) as properties:
        staging = Staging(load, properties, allowed)
        for file, file_format in _recognised(files, options, load):
            records = _checked_records(file, file_format, load)
            staging.add(file, records, later_edge_wins=file_format.later_edge_wins)
            if file.encoding.guessed:
                load.notes.append(
                    f"{file.name} is not UTF-8 and was read as {file.encoding.name}. "
                    "If names look wrong, save it as UTF-8, or load it with --encoding."
                )
        if unused := [
            c for c in options.columns.values() if column_key(c) not in load.columns_seen
        ]:
            raise UsageError(f"No table has a column {listed(unused)}.")
        if options.text is not None:
            _choose_text(set(options.text), staging)
        if options.weight:
            staging.weigh_by(options.weight)
        dataset = Dataset(files, staging, existing or {}, options)
        del staging  # Its memory is free for the load, and its lists are no longer walked.
        yield dataset


def _choose_text(names: set[str], staging: Staging) -> None:
    known = staging.node_properties | staging.edge_properties
    if unknown := sorted(names - known - {"name"}):
        raise UsageError(
            f"No node has a property {listed(unknown)}. They have: {listed(sorted(known))}."
        )
    of_edges = names & staging.edge_properties
    staging.load.layout.edge_text = of_edges
    staging.load.layout.text_properties = names - (of_edges - staging.node_properties)


def _recognised(
    files: list[InputFile], options: Options, load: LoadState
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
        load.skip("sheets that are no node or edge table", file, 0)
    return found


def _checked_records(file: InputFile, file_format: Format, load: LoadState) -> Records:
    """A reader trusts a record to have its format's fields. One that does not is named here."""
    line = 0
    try:
        for record in file_format.read(file, load):
            line = max(line, record.line)
            yield record
    except WhyrankError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        where = "the record here or the next" if line else "its first record"
        problem = f"{where} does not fit the format {file_format.name} ({error!r})."
        raise file.error(problem, line) from error
