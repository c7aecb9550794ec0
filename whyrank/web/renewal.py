"""Renews the graphs that have a greatest age, so that no request waits for a reading."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from whyrank import progress
from whyrank.database.database import Database
from whyrank.errors import WhyrankError

# In seconds: between two looks, after one that failed, and for a reading to end with the service.
_PAUSE, _PAUSE_AFTER_FAILURE, _GRACE = 0.5, 10.0, 5.0


@contextmanager
def renewing(db: Database) -> Iterator[None]:
    stopped = threading.Event()

    def renew() -> None:
        pause = 0.0
        while not stopped.wait(pause):
            try:
                db.renew_snapshots()
                pause = _PAUSE
            except (WhyrankError, OSError) as error:
                progress.log.warning(f"A graph could not be renewed: {error}")
                pause = _PAUSE_AFTER_FAILURE

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join(_GRACE)
