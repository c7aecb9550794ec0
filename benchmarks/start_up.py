"""A whole `whyrank search` on a stored graph, beside that of an earlier commit."""

import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks import common
from benchmarks.common import Row

EARLIER = "5547d4b"
HEADER = (
    "Graph", "Query", "Now, s", f"{EARLIER}, s", "Ratio", "CPU now, s", f"CPU {EARLIER}, s",
    "CPU ratio", "Same top ten",
)  # fmt: skip
ROUNDS = 7
# ObjectRank2 means the same in both, and the default method has changed since.
SAME_METHOD = "--method", "objectrank2"
CASES = {
    "Films": ("apoc/movies.json", "matrix"),
    "DBLP core": ("dblp/dblp-core.xml.gz", "olap"),
}


class Install:
    """One version of the code, with a server and a cache of its own."""

    def __init__(self, source: Path, stack: ExitStack) -> None:
        stack.enter_context(common.fresh_server())
        self.source, self.variables = source, os.environ | {"PYTHONPATH": str(source)}
        self.variables.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(self, *arguments: str) -> str:
        command = [sys.executable, "-m", "whyrank", *arguments]
        return subprocess.check_output(
            command, cwd=self.source, env=self.variables, text=True, stderr=subprocess.DEVNULL
        )

    def seconds(self, *arguments: str) -> tuple[float, float]:
        """On the clock, and of the processor. The server's are not counted."""
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        wall, _ = common.timed(lambda: self.run(*arguments))
        return wall, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def table() -> Iterator[Row]:
    """Medians of runs that take turns, after the kernels are compiled and the graph is cached."""
    with ExitStack() as stack:
        earlier = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        archive = subprocess.check_output(["git", "archive", EARLIER], cwd=common.ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        installs = [Install(source, stack) for source in (common.ROOT, earlier)]
        for number, (name, (file, query)) in enumerate(CASES.items()):
            search = "search", query, "--graph", f"graph{number}"
            for install in installs:
                install.run("load", str(common.DATA / file), *search[2:])
                install.run(*search)
            lists = [install.run(*search, *SAME_METHOD, "--csv") for install in installs]
            now, then = ([line.split(",")[0] for line in text.splitlines()] for text in lists)
            times = np.array([[each.seconds(*search) for each in installs] for _ in range(ROUNDS)])
            medians, ratios = np.median(times, 0), np.median(times[:, 0] / times[:, 1], 0)
            wall, cpu = ([*medians[:, at].tolist(), float(ratios[at])] for at in range(2))
            yield [name, query, *wall, *cpu, "yes" if now == then else "no"]
