"""What one write costs the next search on a live graph, with and without the earlier indexes."""

from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from statistics import median
from unittest import mock

import whyrank
from benchmarks import common, storage, synthetic
from whyrank.queries.read import reuse

HEADER = ("Graph", "The write", "All built anew, s", "Indexes kept, s", "Ratio")
PAIRS = 5
_TWO_PAPERS = "MATCH (p:Graph_g:Paper) WITH p LIMIT 2 WITH collect(p)[0] AS a, collect(p)[1] AS b"
_WRITES = {
    "Outside the graph": "CREATE (:Log)",
    "A new edge": f"{_TWO_PAPERS} CREATE (a)-[:CITES]->(b)",
    "A new name": f"{_TWO_PAPERS} SET a.name = a.name + ' again'",
}


def real() -> Iterator[common.Row]:
    yield from _rows("DBLP core", common.DATA / "dblp" / "dblp-core.xml.gz")


def generated() -> Iterator[common.Row]:
    graph = synthetic.bibliography(0.24)
    with storage.tables_of(graph) as tables:
        yield from _rows(f"Generated, {graph.edge_count:,} edges", tables)


def _rows(name: str, files: Path) -> Iterator[common.Row]:
    with common.fresh_server(), whyrank.connect() as db:
        db.load(files, graph="g")
        query = common.queries(db.graph())[10]

        def after(write: str, *, is_kept: bool) -> float:
            db._connection.run(write)
            with nullcontext() if is_kept else mock.patch.object(reuse, "take_over"):
                return common.timed(lambda: whyrank.search(db.graph(), query))[0]

        for _ in range(2):  # For the kernels, and Java's compiler.
            after("CREATE (:Log)", is_kept=False)
        for kind, write in _WRITES.items():
            pairs = [
                (after(write, is_kept=False), after(write, is_kept=True)) for _ in range(PAIRS)
            ]
            ratio = median(kept / anew for anew, kept in pairs)
            yield [name, kind, *(median(times) for times in zip(*pairs, strict=True)), ratio]
