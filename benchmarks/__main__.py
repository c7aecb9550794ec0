"""`python -m benchmarks [PART ...]` prints the tables of docs/performance.md and spark.md."""

import gc
import sys
import tracemalloc
from collections.abc import Callable, Iterator

import whyrank
from benchmarks import common, parsing, search, spark, storage, synthetic
from benchmarks.common import Row

_COMPARED = ("Work", "Ours, s", "Peer, s", "Peer ÷ ours", "Our peak, MB")
_SCALING = ("Edges", "Load, s", "MB", "Extract and index, s", "MB", "Search, ms", "MB")


def memory() -> Iterator[Row]:
    """The mapped arrays other than text, and all that stays after a search and a diverse pick."""
    for name, make in (
        ("DBLP size", synthetic.bibliography),
        ("Biomine size", synthetic.biological),
    ):
        graph = make()
        edges = graph.edges
        arrays = [*graph.adjacency, edges.sources, edges.targets, graph.nodes.types]
        mapped = sum(a.nbytes for a in [*arrays, edges.probabilities] if a.strides != (0,))
        query = common.queries(graph)[-1]
        for measured in (make(), graph):  # The first round loads the kernels.
            tracemalloc.start()
            hits = whyrank.search(measured, query)
            whyrank.explain(hits, hits.ids[0])
            whyrank.diverse(measured, hits.ids[:2])
            del hits
            gc.collect()
            kept = tracemalloc.get_traced_memory()[0]
            tracemalloc.stop()
        yield [name, mapped / graph.edge_count, (mapped + kept) / graph.edge_count]


PARTS: dict[str, tuple[tuple[str, ...], Callable[[], Iterator[Row]]]] = {
    "search": (_COMPARED, search.in_memory),
    "biomine": (_COMPARED, search.biomine),
    "igraph": (_COMPARED, search.igraph),
    "gds": (_COMPARED, search.gds),
    "diverse": (_COMPARED, search.diverse),
    "loading": (_COMPARED, storage.loading),
    "reading": (_COMPARED, storage.reading),
    "memory": (("Graph", "Mapped, bytes an edge", "With all that is kept"), memory),
    "parsing": (parsing.HEADER, parsing.dblp_xml),
    "scaling": (_SCALING, storage.scaling),
    "spark": (spark.HEADER, spark.sizes),
}

if __name__ == "__main__":
    common.quiet()
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        common.print_table(part, PARTS[part][0], PARTS[part][1]())
