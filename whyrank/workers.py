"""Threads for work in kernels, which release the GIL. They stop when their caller does."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Self, TypeVar

S = TypeVar("S")
T = TypeVar("T")

_thread = threading.local()


class Workers:
    """Leaving the block, as on Ctrl-C, drops the waiting work and abandons the rest."""

    def __init__(self, count: int) -> None:
        self._is_abandoned = threading.Event()
        self._pool = ThreadPoolExecutor(
            count, initializer=setattr, initargs=(_thread, "is_abandoned", self._is_abandoned)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._is_abandoned.set()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def submit(self, work: Callable[[], T]) -> Future[T]:
        return self._pool.submit(work)

    def map(self, work: Callable[[S], T], items: Sequence[S]) -> Iterator[T]:
        return self._pool.map(work, items)


def stop_if_abandoned() -> None:
    """Long work calls this between kernels, since only the main thread sees Ctrl-C."""
    if (flag := getattr(_thread, "is_abandoned", None)) and flag.is_set():
        raise CancelledError


def on_threads(work: Callable[[S], T], items: Sequence[S], threads: int) -> list[T]:
    if min(len(items), threads) <= 1:
        return list(map(work, items))
    with Workers(threads) as workers:
        return list(workers.map(work, items))
