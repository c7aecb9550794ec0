"""From files to a Graph, with no database."""

from typing import Unpack

from whyrank.graph.graph import Graph
from whyrank.loaders.assembly.dataset import read_dataset
from whyrank.loaders.files.input_file import PathLike
from whyrank.loaders.options import OptionArguments
from whyrank.loaders.report import LoadReport
from whyrank.progress import log


def read(*paths: PathLike, **options: Unpack[OptionArguments]) -> Graph:
    """Read files, folders or archives at `paths` as one graph. Formats are recognised by content.

    `encoding` applies to files that are not Unicode. `symmetric` names the relationship types that
    have no direction. `text` names the properties to search besides the name, where the format's
    own choice does not suit. `columns` maps roles to a table's own column names, as in `{"source":
    "gene1"}`. `schema` is a TOML file of the types that are allowed. `weight` names the edges'
    property that splits a rate among them. What was skipped is logged to the `whyrank` logger.

    >>> whyrank.read("examples/papers/nodes.csv", "examples/papers/edges.csv")
    <Graph: 7 nodes, 9 edges>
    """
    with read_dataset(paths, **options) as dataset:
        for warning in dataset.report().warnings():
            log.warning("%s", warning)
        return Graph.of_columns(*dataset.columns()).with_origin(
            lambda _: read_dataset(paths, **options)
        )


def dry_run(*paths: PathLike, **options: Unpack[OptionArguments]) -> LoadReport:
    """Read and check the files at `paths`, and return only the account of them.

    `encoding`, `symmetric`, `text`, `columns`, `schema` and `weight` are those of `read`.

    >>> whyrank.dry_run("examples/papers").edges
    {'BY': 2, 'CITES': 4, 'CONTAINS': 2, 'HAS_EDITION': 1}
    """
    with read_dataset(paths, **options) as dataset:
        return dataset.report()
