"""The time and memory that reading a dblp.xml takes, against those of holding the document."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import whyrank
from benchmarks import synthetic
from benchmarks.common import Row
from benchmarks.storage import command, process

HEADER = ("Document", "File, MB", "Ours, s", "MB", "ElementTree, s", "MB")
_HOLD = "import sys, xml.etree.ElementTree as tree; tree.parse(sys.argv[1])"
# Person records are passed over, so they make the document longer and the graph no larger.
_PERSON = '<www key="homepages/{0}"><author>P {0}</author><title>Home Page</title></www>\n'


def _papers(graph: whyrank.Graph) -> Iterator[str]:
    ids, names, edges = list(graph.nodes.ids), list(graph.nodes.names), graph.edges
    tags = [{"BY": "author", "CITES": "cite"}.get(edge.type) for edge in graph.schema.edges]
    order = np.argsort(edges.sources, kind="stable")
    starts = np.searchsorted(edges.sources[order], np.arange(graph.node_count + 1))
    targets, kinds = edges.targets[order].tolist(), edges.kinds()[order].tolist()
    for paper in np.flatnonzero(graph.of_types("Paper")).tolist():
        fields = [("title", names[paper]), ("year", 1980 + paper % 40), ("journal", paper % 300)]
        for at in range(starts[paper], starts[paper + 1]):
            if tag := tags[kinds[at]]:
                fields.append((tag, ids[targets[at]]))
        body = "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields)
        yield f'<article key="{ids[paper]}">{body}</article>\n'


def dblp_xml() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "dblp.xml")
        for name, persons in (("DBLP size", 0), ("The same with person records", 2_000_000)):
            with path.open("w") as file:
                file.write("<dblp>\n")
                file.writelines(_papers(synthetic.bibliography()))
                file.writelines(map(_PERSON.format, range(persons)))
                file.write("</dblp>\n")
            ours = command("load", path, "--dry-run", WHYRANK_HOME=folder)
            figures = (path.stat().st_size / 1e6, *ours, *process("-c", _HOLD, path))
            yield [name, *(f"{figure:,.0f}" for figure in figures)]
