"""Quick requests for one graph take turns on few threads, and share its check for changes.

A thread for each would spend a third of the time handing the GIL around. Each search is still
solved alone, so its answer does not depend on other traffic.
"""

import asyncio
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool

from whyrank.graph.graph import Graph

T = TypeVar("T")
_Request = tuple[Callable[[Graph], Any], Future[Any]]
THREADS = 2


@dataclass
class _Queue:
    waiting: list[_Request] = field(default_factory=list)
    servers: set[asyncio.Task[None]] = field(default_factory=set)


class Queues:
    """Only the event loop's thread may use it."""

    def __init__(self) -> None:
        self._queues: dict[Hashable, _Queue] = {}

    async def answer(
        self, key: Hashable, current: Callable[[], Graph], work: Callable[[Graph], T]
    ) -> T:
        """`work` on what `current` gives at some time after this call. Equal keys share that."""
        key = asyncio.get_running_loop(), key
        queue, outcome = self._queues.setdefault(key, _Queue()), Future[T]()
        queue.waiting.append((work, outcome))
        if len(queue.servers) < THREADS:
            queue.servers.add(asyncio.create_task(self._serve(key, queue, current)))
        return await asyncio.wrap_future(outcome)

    async def _serve(self, key: Hashable, queue: _Queue, current: Callable[[], Graph]) -> None:
        try:
            while queue.waiting:
                requests, queue.waiting = queue.waiting, []
                await run_in_threadpool(_answer_all, current, requests)
        finally:
            queue.servers -= {asyncio.current_task()}
            if not queue.servers:
                del self._queues[key]


def _answer_all(current: Callable[[], Graph], requests: list[_Request]) -> None:
    graph = Future[Graph]()
    _settle(graph, current)
    for work, outcome in requests:
        _settle(outcome, lambda work=work: work(graph.result()))  # type: ignore[misc]


def _settle(outcome: Future[T], work: Callable[[], T]) -> None:
    if outcome.set_running_or_notify_cancel():
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)
