"""Data, timing, tables and plots that the benchmarks share."""

import logging
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from unittest import mock

import numpy as np

import whyrank
from whyrank.analytics.shared.arcs import flow_matrix
from whyrank.cli.commands.demo import data_files
from whyrank.graph.arrays import Floats
from whyrank.local_neo4j.server import LocalServer

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("WHYRANK_TEST_DATA", ROOT.parent / "shared" / "data"))
JUDGED = Path(os.environ.get("WHYRANK_TEST_JUDGED", DATA.parent / "judged"))
IMAGES = ROOT / "docs" / "images"
T = TypeVar("T")
Row = Sequence[object]
QUERIES = 20


def quiet() -> None:
    logging.getLogger("whyrank").setLevel(logging.ERROR)


@cache
def dblp() -> whyrank.Graph:
    return whyrank.read(DATA / "dblp" / "dblp-core.xml.gz")


@cache
def genes() -> whyrank.Graph:
    return whyrank.read(DATA / "biomine" / "human-genes.bmg.gz")


@cache
def hpo() -> whyrank.Graph:
    return whyrank.read(*data_files())


def real_graphs() -> dict[str, whyrank.Graph]:
    return {"DBLP core": dblp(), "Human genes": genes(), "HPO": hpo()}


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compared(
    name: str, times: list[tuple[float, float]], memory: Callable[[], object] | float
) -> Row:
    """Medians of our times, the peer's, and their ratios. Memory is traced in a run of its own."""
    ours, theirs = np.array(times).T
    peak = peak_megabytes(memory) if callable(memory) else memory
    return [name, *(f"{np.median(x):.3g}" for x in (ours, theirs, theirs / ours)), f"{peak:,.0f}"]


def queries(graph: whyrank.Graph, most: int = 20_000, count: int = QUERIES) -> list[str]:
    """Different words, with from 10 to `most` matches, evenly on a log scale."""
    index, words = graph.text_index, []
    matches = np.diff(index.starts).astype(float)
    for wanted in np.geomspace(10, min(most, matches.max()), count):
        words.append(index.spellings[term := int(np.abs(matches - wanted).argmin())])
        matches[term] = np.inf
    return words


@contextmanager
def fresh_server(*, start: bool = True) -> Iterator[LocalServer]:
    """An empty local server, which `whyrank.connect` then uses."""
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, WHYRANK_HOME=home):
        os.environ["WHYRANK_CONFIG"] = os.devnull
        for variable in ("NEO4J_URI", "WHYRANK_GRAPH", "WHYRANK_PROFILE"):
            os.environ.pop(variable, None)
        server = LocalServer(Path(home))
        try:
            if start:
                server.start()
            yield server
        finally:
            server.stop()


def scipy_matrix(graph: whyrank.Graph) -> Any:
    """d·A, as a user of SciPy would hold it."""
    return flow_matrix(graph, 0.85)


def scipy_solve(matrix: Any, base: Floats, tolerance: float = 1e-6) -> Floats:
    """Power iteration, stopped as soon as the L1 error is sure to be within the tolerance.

    `base` may have a column for each of many queries.
    """
    term = 0.15 * base
    scores = term.copy()
    while term.sum(axis=0).max() * 0.85 / 0.15 > tolerance:
        term = matrix @ term
        scores += term
    return np.asarray(scores)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, to paste into the docs."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        cells = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)


def plot(
    name: str, x_label: str, panels: Mapping[str, Mapping[str, Sequence[float]]], first: int = 0
) -> None:
    """Save line charts side by side. Each panel maps a line's label to its values."""
    from matplotlib.figure import Figure

    figure = Figure((4.6 * len(panels), 3.5), layout="constrained")
    for axes, (title, lines) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        for marker, (label, values) in zip("osD^vPX*", lines.items(), strict=False):
            axes.plot(range(first, first + len(values)), values, marker=marker, ms=4, label=label)
        axes.set_title(title, size=10)
        axes.set_xlabel(x_label)
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        axes.legend(
            fontsize=8, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3
        )
    IMAGES.mkdir(exist_ok=True)
    figure.savefig(IMAGES / f"{name}.png", dpi=110)
