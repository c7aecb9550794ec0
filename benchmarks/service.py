"""Holds clients on `whyrank serve`, on the DBLP core."""

import os
import random
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil

from benchmarks import common

HEADER = ("Searches a second", "p50, ms", "p99, ms", "Memory, MB")
NODE_HEADER = ("Neighbours of the hub", "Its page, ms", "A leaf's page, ms", "Ratio")
CLIENTS, SECONDS, WARM_UP, HUB = 16, 20, 10, 100_000
LISTS_HEADER = (
    "Clients with lists",
    "Lists a second",
    "Quick searches: p50, ms",
    "p99, ms",
)
PARTS = 20
_TOKEN = secrets.token_hex(16)
SIGNED = {"Authorization": f"Bearer {_TOKEN}"}


def client(address: str, queries: Iterator[str], until: float) -> list[float]:
    connection, times = HTTPConnection(address), []
    while time.monotonic() < until:
        start = time.perf_counter()
        asked = urlencode({"q": next(queries)})
        connection.request("GET", f"/api/graphs/dblp/search?{asked}", headers=SIGNED)
        response = connection.getresponse()
        body = response.read()
        assert response.status == 200, body
        times.append(time.perf_counter() - start)
    return times


def hold(
    address: str, queries: Iterator[str], seconds: float, clients: int = CLIENTS
) -> list[float]:
    with ThreadPoolExecutor(clients) as pool:
        until = time.monotonic() + seconds
        running = [pool.submit(client, address, queries, until) for _ in range(clients)]
    return [entry for done in running for entry in done.result()]


@contextmanager
def serving(file: Path | None = None) -> Iterator[tuple[str, psutil.Popen]]:
    """The address and the process of a service that has a `file`, or the DBLP core."""
    whyrank = [sys.executable, "-m", "whyrank"]
    with common.fresh_server():
        load = ["load", str(file or common.DATA / "dblp" / "dblp-core.xml.gz"), "--graph", "dblp"]
        for arguments in [load] if file else [load, ["search", "olap"], ["search", "data cube"]]:
            subprocess.run([*whyrank, *arguments], check=True, capture_output=True)
        command = [*whyrank, "serve", "--port", "0"]
        given = os.environ | {"WHYRANK_TOKEN": _TOKEN}
        with psutil.Popen(command, env=given, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield urlsplit(process.stdout.readline().strip()).netloc, process
            finally:
                process.terminate()


def served(queries: list[str]) -> list[float]:
    unasked = iter(queries)
    with serving() as (address, process):
        hold(address, unasked, WARM_UP)
        seconds, times = common.timed(lambda: hold(address, unasked, SECONDS))
        memory = process.memory_info().rss / 1e6
    return [len(times) / seconds, *(1000 * np.percentile(times, [50, 99])), memory]


def many_queries() -> list[str]:
    """Each is one or two words that at least five nodes hold. None comes twice."""
    index, chance = common.dblp().text_index, random.Random(0)
    usual = index.spellings.take(np.flatnonzero(np.diff(index.starts) >= 5))
    words = [word for word in usual if word.isalpha()]
    queries = sorted({*words, *(" ".join(chance.sample(words, 2)) for _ in range(20_000))})
    chance.shuffle(queries)
    return queries


def many_lists(queries: list[str]) -> list[str]:
    words, chance = [query for query in queries if " " not in query], random.Random(0)
    return [", ".join(chance.sample(words, PARTS)) for _ in range(5000)]


def beside_lists() -> Iterator[common.Row]:
    """One client's quick searches, alone and while others send lists of 20 parts."""
    queries = many_queries()
    quick, lists = iter(queries), iter(many_lists(queries))
    with serving() as (address, _), ThreadPoolExecutor(1) as others:
        hold(address, lists, WARM_UP, 1)
        for listers in 0, CLIENTS:
            listed = others.submit(hold, address, lists, SECONDS * bool(listers))
            times = 1000 * np.percentile(hold(address, quick, SECONDS, 1), [50, 99])
            rate = len(listed.result()) / SECONDS
            yield [listers, f"{rate:.1f}", *(f"{ms:.0f}" for ms in times)]


def node_pages() -> Iterator[common.Row]:
    """The time of `GET /node` for a generated hub, and for one of its neighbours."""
    with TemporaryDirectory() as folder:
        star = Path(folder) / "star.csv"
        star.write_text("source,target\n" + "".join(f"n{at},hub\n" for at in range(HUB)))
        with serving(star) as (address, _), closing(HTTPConnection(address)) as client:

            def page(id_: str) -> None:
                client.request("GET", f"/api/graphs/dblp/node?id={id_}", headers=SIGNED)
                assert b"neighbours" in client.getresponse().read()

            times = [[common.timed(partial(page, n))[0] for n in ("hub", "n7")] for _ in range(200)]
    hub, leaf = 1000 * np.median(times, axis=0)
    yield [HUB, hub, leaf, hub / leaf]


def table() -> Iterator[common.Row]:
    yield [f"{figure:.0f}" for figure in served(many_queries())]
