"""From files to a Graph, with no database."""

from collections.abc import Collection

from whyrank.graph.graph import Graph
from whyrank.loaders.dataset import read_dataset
from whyrank.loaders.input_file import PathLike
from whyrank.progress import log


def read(
    *paths: PathLike,
    encoding: str | None = None,
    symmetric: Collection[str] = (),
    text: Collection[str] | None = None,
) -> Graph:
    """Read files, folders or archives as one graph. Formats are recognised by content.

    `encoding` applies to files that are not Unicode. `symmetric` names the relationship types
    that have no direction. `text` names the properties to search besides the name, where the
    format's own choice does not suit. What was skipped is logged to the `whyrank` logger.
    """
    with read_dataset(paths, encoding=encoding, symmetric=symmetric, text=text) as dataset:
        report = dataset.report()
        for skipped in report.skipped:
            log.warning("Skipped %s %s (%s).", f"{skipped.count:,}", skipped.reason, skipped.first)
        for note in report.notes:
            log.warning("%s", note)
        return dataset.to_graph()
