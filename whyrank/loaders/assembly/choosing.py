"""Which of the files are read, and each as what."""

from collections.abc import Mapping

from whyrank.errors import InputError, listed
from whyrank.graph.records.state import LoadState
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.sheets import Worksheet
from whyrank.loaders.formats.bibliographic import paper_table
from whyrank.loaders.formats.format import Format
from whyrank.loaders.formats.knowledge import graphrag
from whyrank.loaders.formats.recognition import NotAGraphError, format_of, is_notice

_NAMED = 20


def recognised(
    files: list[InputFile], litter: list[str], load: LoadState, existing: Mapping[str, str]
) -> dict[InputFile, Format]:
    """A folder may hold other things, and a workbook a cover sheet. A table must be understood."""
    found, strays = dict[InputFile, Format](), dict[InputFile, InputError]()
    for file in files:
        try:
            found[file] = format_of(file, load.columns)
        except InputError as error:
            strays[file] = error
    by_products = _by_products(files, found)
    found = {file: each for file, each in found.items() if file not in by_products}
    passed_over = [*litter, *(file.name for file in by_products)]
    for file, problem in strays.items():
        if isinstance(file, Worksheet) and any(file.path == other.path for other in found):
            load.skip("sheets that are no node or edge table", file, 0)
        elif file in by_products:
            continue
        elif (
            found and not file.is_named and (isinstance(problem, NotAGraphError) or is_notice(file))
        ):
            passed_over.append(file.name)
        else:
            raise problem
    if passed_over:
        load.notes.append(f"Passed over, as no part of the graph: {listed(passed_over, _NAMED)}.")
    is_other_graph = existing and "Author" not in existing.values()
    if is_other_graph or any(_is_edge_file(each) for each in found.values()):
        for file in [file for file, each in found.items() if each.name == paper_table.ANY]:
            found[file] = format_of(file, load.columns, has_edges=True)
    return found


def _is_edge_file(file_format: Format) -> bool:
    return file_format.name.startswith(("edge ", "triples", "subject-"))


def _by_products(files: list[InputFile], found: dict[InputFile, Format]) -> list[InputFile]:
    """GraphRAG also writes summaries, embeddings and a second copy of its graph."""
    folders = {file.path.parent for file, each in found.items() if each in graphrag.FORMATS}
    return [
        file
        for file in files
        if file.path.parent in folders
        and file.path.suffix in (".parquet", ".graphml")
        and found.get(file) not in graphrag.FORMATS
    ]
