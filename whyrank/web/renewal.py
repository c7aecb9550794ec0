"""Renews the graphs that have a greatest age, and the reserve, so that no request waits for it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from whyrank import progress
from whyrank.database.standby import Standby
from whyrank.errors import WhyrankError
from whyrank.queries.connection import AwayError

# In seconds: between two looks, after one that failed, and for a reading to end with the service.
_PAUSE, _PAUSE_AFTER_FAILURE, _GRACE = 0.5, 10.0, 1.0


@contextmanager
def renewing(standby: Standby) -> Iterator[None]:
    stopped = threading.Event()

    def renew() -> None:
        pause, was_away = 0.0, False
        while not stopped.wait(pause):
            pause = _PAUSE
            try:
                standby.keep_up()
                was_away = False
            except AwayError as error:
                if not was_away:
                    progress.log.warning(str(error))
                was_away = True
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
