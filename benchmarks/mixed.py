"""64 clients that ask for everything, while another writes in Cypher.

`SECONDS_HELD=60 make bench PARTS=mixed` shortens the ten minutes.
"""

import json
import os
import random
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlencode

import whyrank
from benchmarks import common, service

HEADER = ("Seconds", "Writes", "2xx", "429", "Other 4xx", "5xx", "No answer", "Memory, MB")
CLIENTS, ROWS, WRITE_PAUSE = 64, 10, 2.0
_SHARES = {"search": 8, "csv": 3, "explain": 3, "list": 2, "feedback": 2, "marks": 1}
# It changes the graph itself, so that the service must read it again.
_WRITE = "MATCH (n:Graph_dblp {id: $id}) SET n.name = n.name + '.'"


class Client:
    def __init__(self, address: str, outcomes: list[str]) -> None:
        self._connection, self._outcomes = HTTPConnection(address, timeout=120), outcomes

    def close(self) -> None:
        self._connection.close()

    def ask(self, route: str, **asked: Any) -> Any:
        """The answer, if it is JSON and no error."""
        path, headers = f"/api/graphs/dblp/{route}", service.SIGNED
        try:
            if route == "feedback":
                typed = headers | {"Content-Type": "application/json"}
                self._connection.request("POST", path, json.dumps(asked), typed)
            else:
                self._connection.request("GET", f"{path}?{urlencode(asked)}", headers=headers)
            response = self._connection.getresponse()
            body, status = response.read(), response.status
        except (OSError, HTTPException):
            self._connection.close()
            self._outcomes.append("No answer")
            return None
        kind = {2: "2xx", 4: "Other 4xx", 5: "5xx"}[status // 100]
        self._outcomes.append("429" if status == 429 else kind)
        return json.loads(body) if status == 200 and "format" not in asked else None

    def journey(self, kind: str, query: str) -> None:
        if kind == "csv":
            self.ask("search", q=query, format="csv")
            return
        if not (found := self.ask("search", q=query, details=True)) or not found["results"]:
            return
        last = found["results"][-1]["id"]
        if kind == "explain":
            self.ask("explain", q=query, node=last, brief=True, picture=True)
        elif kind in ("feedback", "marks"):
            changed = self.ask("feedback", q=query, relevant=[last], save=kind == "marks")
            if changed:
                self.ask("search", q=query, rates=changed["rates_key"], details=True)


def table() -> Iterator[common.Row]:
    """Counts are since the start."""
    seconds, queries = float(os.environ.get("SECONDS_HELD", 600)), service.many_queries()
    lists, outcomes = service.many_lists(queries), list[str]()
    short_lists = [", ".join(items.split(", ")[:3]) for items in lists]

    def hold(seed: int) -> None:
        chance = random.Random(seed)
        with closing(Client(address, outcomes)) as client:
            while time.monotonic() < start + seconds:
                [kind] = chance.choices(list(_SHARES), list(_SHARES.values()))
                among = lists if kind == "list" else chance.choice([queries, queries, short_lists])
                client.journey(kind, chance.choice(among))

    def write() -> None:
        chance = random.Random(0)
        while time.monotonic() < start + seconds:
            db._connection.run(_WRITE, id=chance.choice(common.dblp().nodes.ids))
            outcomes.append("Writes")
            time.sleep(WRITE_PAUSE)

    with service.serving() as (address, process), whyrank.connect() as db:
        with closing(Client(address, outcomes)) as client:
            for kind in _SHARES:  # This compiles the kernels.
                client.journey(kind, short_lists[0])
        start = time.monotonic()
        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            running = [pool.submit(write), *(pool.submit(hold, seed) for seed in range(CLIENTS))]
            for row in range(1, ROWS + 1):
                time.sleep(max(start + seconds * row / ROWS - time.monotonic(), 0))
                for client_run in running if row == ROWS else ():
                    client_run.result()
                counts, memory = Counter(outcomes.copy()), process.memory_info().rss / 1e6
                elapsed = time.monotonic() - start
                yield [f"{elapsed:.0f}", *(counts[key] for key in HEADER[1:-1]), f"{memory:.0f}"]
