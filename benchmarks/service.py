"""Holds 16 clients on `whyrank serve` for a minute, on the DBLP core."""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil

import whyrank
from benchmarks import common
from benchmarks.feedback import JUDGED, UNSEEN
from whyrank.server.local import LocalServer

CLIENTS, SECONDS, WARM_UP = 16, 60, 10


def client(address: str, seed: int, until: float) -> list[tuple[str, int, float]]:
    """With no pause: seven searches, two look-ups and an explanation in ten requests."""
    chance, connection, log = random.Random(seed), HTTPConnection(address), []
    while time.monotonic() < until:
        route = chance.choices(["search", "nodes", "explain"], [7, 2, 1])[0]
        query = {"q": chance.choice(JUDGED + UNSEEN), "node": "journals/cacm/Codd70"}
        start = time.perf_counter()
        connection.request("GET", f"/api/graphs/dblp/{route}?{urlencode(query)}")
        response = connection.getresponse()
        response.read()
        log.append((route, response.status, time.perf_counter() - start))
    return log


def hold(
    address: str, process: psutil.Process, seconds: int
) -> tuple[list[tuple[str, int, float]], list[int]]:
    until, memory = time.monotonic() + seconds, []
    with ThreadPoolExecutor(CLIENTS) as pool:
        running = [pool.submit(client, address, seed, until) for seed in range(CLIENTS)]
        while time.monotonic() < until:
            memory.append(process.memory_info().rss >> 20)
            time.sleep(0.5)
    return [entry for done in running for entry in done.result()], memory


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("NEO4J_URI", None)
        os.environ["WHYRANK_HOME"] = home
        command = [sys.executable, "-m", "whyrank", "serve", "--port", "0"]
        try:
            with whyrank.connect() as db:
                db.load(common.DATA / "dblp" / "dblp-core.xml.gz", graph="dblp")
                db.graph()
            with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
                try:
                    address = urlsplit(process.stdout.readline().strip()).netloc
                    hold(address, process, WARM_UP)
                    log, memory = hold(address, process, SECONDS)
                finally:
                    process.terminate()
        finally:
            LocalServer().stop()
    times = defaultdict(list)
    for route, _, seconds in log:
        times[route].append(1000 * seconds)
    rows = [
        [r, len(ms), *(f"{p:.0f} ms" for p in np.percentile(ms, [50, 99]))]
        for r, ms in times.items()
    ]
    common.print_table(
        f"{CLIENTS} clients for {SECONDS} s", ["Route", "Requests", "p50", "p99"], rows
    )
    thirds = [f"{np.median(part):.0f}" for part in np.array_split(memory, 3)]
    print(f"\nErrors: {sum(status != 200 for _, status, _ in log)}. Memory by thirds, MB: {thirds}")


if __name__ == "__main__":
    common.quiet()
    main()
