import asyncio
import itertools
import time
from concurrent.futures import ThreadPoolExecutor

from whyrank.web.queues import Queues


def test_requests_share_readings_that_began_after_them_and_fail_alone():
    clock, queues, readings = itertools.count(), Queues(), []

    def current():
        readings.append(began := next(clock))
        time.sleep(0.005)
        return began

    async def request(number):
        await asyncio.sleep(number / 5000)
        asked = next(clock)
        return await queues.answer("g", current, lambda began: (began - asked) / (number % 50))

    async def everyone():
        return await asyncio.gather(*map(request, range(100)), return_exceptions=True)

    with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop in this one.
        answers = thread.submit(asyncio.run, everyone()).result()
    assert all(isinstance(answer, ZeroDivisionError) for answer in answers[::50])
    assert min(answers[1:50] + answers[51:]) > 0
    assert len(readings) < 50
