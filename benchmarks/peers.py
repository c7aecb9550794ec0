"""Authority flow on other libraries, to an L1 error of 10⁻⁶. Each is set up before it is timed.

PageRank libraries renormalise, so for them a sink node takes what is lost.
"""

import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv
from scipy import sparse
from scipy.sparse import linalg

import whyrank
from benchmarks import common
from whyrank.graph.arrays import Floats, Ints
from whyrank.local_neo4j import jars

Peer = Callable[[int], Floats]
_GDS = ("proc", "opengds-extension", "open-model-catalog", "open-write-services")
_GDS_VERSION = "2.13.9"
# It drops each change below this. At 1e-9 those add up at a hub, and the answers no longer agree.
_GDS_TOLERANCE = 1e-10


def power_iteration(graph: whyrank.Graph, bases: list[Floats]) -> Peer:
    matrix = common.scipy_matrix(graph)
    return lambda number: common.scipy_solve(matrix, bases[number])


def bicgstab(graph: whyrank.Graph, bases: list[Floats]) -> Peer:
    """It tests an L2 norm. So it is told how many steps make the L1 error sure, and saves tests."""
    system = sparse.eye_array(graph.node_count, format="csr") - common.scipy_matrix(graph)

    def steps_for(own: Floats) -> int:
        errors: list[float] = []

        def note(scores: Floats) -> None:
            errors.append(np.abs(own - system @ scores).sum() / 0.15)

        linalg.bicgstab(system, own, rtol=1e-11, callback=note)
        return next(step for step, error in enumerate(errors, 1) if error <= 1e-6)

    owns = [0.15 * base for base in bases]
    steps = list(map(steps_for, owns))
    return lambda at: np.asarray(linalg.bicgstab(system, owns[at], rtol=0, maxiter=steps[at])[0])


def graphblas(graph: whyrank.Graph, bases: list[Floats]) -> Peer:
    """Power iteration on all cores."""
    import graphblas as gb

    matrix = gb.io.from_scipy_sparse(common.scipy_matrix(graph))
    owns = [gb.Vector.from_dense(0.15 * base) for base in bases]

    def peer(number: int) -> Floats:
        term, scores = owns[number].dup(), owns[number].dup()
        while term.reduce().new().value * 0.85 / 0.15 > 1e-6:
            # With a dense vector to add into, the product stays dense and takes the quickest way.
            following = gb.Vector.from_scalar(0.0, graph.node_count)
            following(gb.binary.plus) << matrix.mxv(term)
            scores(gb.binary.plus) << (term := following)
        return np.asarray(scores.to_dense())

    return peer


def _with_sink(graph: whyrank.Graph) -> tuple[Ints, Ints, Floats]:
    arcs, count = (common.scipy_matrix(graph) / 0.85).tocoo(), graph.node_count
    arcs.sum_duplicates()  # A load would keep only the strongest of parallel arcs.
    lost = 1 - np.bincount(arcs.col, arcs.data, count)
    losing = np.flatnonzero(lost > 1e-12)
    sinks = np.full(len(losing), count)
    return np.r_[arcs.col, losing], np.r_[arcs.row, sinks], np.r_[arcs.data, lost[losing]]


def prpack(graph: whyrank.Graph, bases: list[Floats]) -> Peer:
    """igraph builds PRPACK's matrix in each call, so that set-up cannot be left out of its time."""
    import igraph

    sink, (givers, receivers, weights) = graph.node_count, _with_sink(graph)
    ends = np.c_[np.r_[givers, sink], np.r_[receivers, sink]]
    peer = igraph.Graph(sink + 1, ends, directed=True)
    listed, resets = [*weights.tolist(), 1.0], [[*base.tolist(), 0.0] for base in bases]
    return lambda number: np.array(
        peer.personalized_pagerank(damping=0.85, reset=resets[number], weights=listed)[:sink]
    )


def sknetwork(graph: whyrank.Graph, bases: list[Floats]) -> Peer:
    """Its own operator and iteration, without the checks and the copies of `PageRank.fit`."""
    from sknetwork.linalg.ppr_solver import RandomSurferOperator

    sink, (givers, receivers, weights) = graph.node_count, _with_sink(graph)
    ends = np.r_[givers, sink], np.r_[receivers, sink]
    matrix = sparse.csr_matrix((np.r_[weights, 1.0], ends), (sink + 1, sink + 1))
    resets = [np.r_[base, 0.0] for base in bases]
    surfer = RandomSurferOperator(matrix, resets[0], 0.85)
    restarts = [0.15 * reset for reset in resets]

    def peer(number: int) -> Floats:
        surfer.b, scores = restarts[number], resets[number]
        # The change of one step is at least 0.15 of the error.
        while np.abs((following := surfer.dot(scores)) - scores).sum() > 0.15e-6:
            scores = following
        return np.asarray(following[:sink])

    return peer


@contextmanager
def gds(graph: whyrank.Graph, bases: list[Floats]) -> Iterator[Peer]:
    """GDS cannot weight seeds, so each query is a node whose edges carry the weights."""
    count, parts = graph.node_count, [_with_sink(graph)]
    for number, base in enumerate(bases):
        seeds = np.flatnonzero(base)
        parts.append((np.full(len(seeds), count + 1 + number), seeds, base[seeds]))
    givers, receivers, weights = map(np.concatenate, zip(*parts, strict=True))
    with common.fresh_server(start=False) as server:
        _fetch_gds(server.folder / "plugins")
        server.custom_file.parent.mkdir()
        server.custom_file.write_text("dbms.security.procedures.unrestricted=gds.*\n")
        table = {"source": givers, "target": receivers, "probability": weights.clip(max=1)}
        csv.write_csv(pa.table(table), server.folder / "arcs.csv")
        with whyrank.connect() as db:
            db.load(server.folder / "arcs.csv", graph="peer")
            run = db._connection.run
            run(
                "CALL gds.graph.project('g', 'Graph_peer', '*', "
                "{relationshipProperties: 'probability'})"
            )

            def peer(number: int) -> Floats:
                rows = run(
                    "MATCH (query:Graph_peer {id: $query}) "
                    "CALL gds.pageRank.stream('g', {sourceNodes: [query], maxIterations: 200, "
                    "tolerance: $tolerance, relationshipWeightProperty: 'probability', "
                    "concurrency: 2}) "
                    "YIELD nodeId, score WITH nodeId, score ORDER BY score DESC LIMIT 30 "
                    "RETURN gds.util.asNode(nodeId).id AS id, score",
                    query=str(count + 1 + number),
                    tolerance=_GDS_TOLERANCE,
                )
                scores = np.full(count + 1 + len(bases), np.nan)
                scores[[int(row["id"]) for row in rows]] = [row["score"] / 0.85 for row in rows]
                return scores[:count]

            peer(0)  # For the JIT compiler.
            yield peer


def _fetch_gds(folder: Path) -> None:
    if not shutil.which("mvn"):
        raise SystemExit("Fetching GDS needs Maven on the PATH.")
    folder.mkdir(parents=True)
    dependencies = "".join(
        f"<dependency><groupId>org.neo4j.gds</groupId><artifactId>{name}</artifactId>"
        f"<version>{_GDS_VERSION}</version></dependency>"
        for name in _GDS
    )
    (folder / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>b</artifactId>"
        f"<version>1</version><dependencies>{dependencies}</dependencies></project>"
    )
    fetch = ["mvn", "-q", "dependency:copy-dependencies", "-DoutputDirectory=."]
    subprocess.run(fetch, cwd=folder, check=True)
    present = {_artifact(jar) for jar in jars.library().glob("*.jar")}
    for jar in folder.glob("*.jar"):
        if _artifact(jar) in present and _GDS_VERSION not in jar.name:
            jar.unlink()


def _artifact(jar: Path) -> str:
    return jar.stem.rpartition("-")[0]
