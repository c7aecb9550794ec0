import itertools
import os
import sys

import psutil
import pytest

import whyrank
from whyrank.processes import in_second_process


def test_items_and_errors_come_back():
    assert list(in_second_process(zip, [1, None], "ab")) == [(1, "a"), (None, "b")]
    with pytest.raises(ValueError, match="x"):
        list(in_second_process(map, int, ["1", "x"]))


def test_a_death_is_named():
    with pytest.raises(whyrank.WhyrankError, match="has died"):
        list(in_second_process(os._exit, 9))


def test_the_process_ends_when_its_caller_stops():
    before, items = set(psutil.Process().children()), in_second_process(itertools.count)
    next(items)
    [child] = set(psutil.Process().children()) - before
    items.close()
    assert not child.is_running()


def test_without_an_executable_the_work_is_done_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", None)
    assert list(in_second_process(range, 2)) == [0, 1]
