"""How long-running work reports itself. The library is silent until a caller sets a reporter."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], None]
Reporter = Callable[[str, int | None], AbstractContextManager[Advance]]

log = logging.getLogger("whyrank")
_reporter: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


def task(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Announce a piece of work. The context yields a function that takes the amount just done."""
    reporter = _reporter.get()
    return reporter(description, total) if reporter else silence()


def silence() -> AbstractContextManager[Advance]:
    return nullcontext(lambda _: None)


@contextmanager
def reporting_to(reporter: Reporter) -> Iterator[None]:
    token = _reporter.set(reporter)
    try:
        yield
    finally:
        _reporter.reset(token)
