import threading
from concurrent.futures import CancelledError

import pytest

from whyrank.workers import Workers, stop_if_abandoned


def test_running_work_stops_and_waiting_work_never_starts():
    has_begun = threading.Event()

    def endless():
        has_begun.set()
        while True:
            stop_if_abandoned()

    with Workers(1) as workers:
        running, waiting = workers.submit(endless), workers.submit(endless)
        has_begun.wait()
    assert waiting.cancelled()
    with pytest.raises(CancelledError):
        running.result(timeout=30)
