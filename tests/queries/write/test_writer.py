import threading

import numpy as np
import pytest

import whyrank
from tests.support import content
from whyrank.queries.connection import Connection, TransactionMemoryError
from whyrank.queries.write import writer


@pytest.fixture
def skewed(write):
    """More edges than one transaction takes, with hubs, loops, and a probability on some."""
    rng = np.random.default_rng(0)
    ends = np.unique((900 * rng.random((writer.LEAST_EDGES * 2, 2)) ** 2).astype(int), axis=0)
    rows = [f"n{s},n{t},{(s + t) % 10 / 10 or ''}" for s, t in rng.permutation(ends).tolist()]
    return write("edges.csv", "\n".join(["source,target,probability", *rows]))


def test_each_edge_is_in_one_round_and_the_sides_share_no_node():
    ends = np.random.default_rng(0).integers(300, size=(2, writer.LEAST_EDGES))
    rounds = list(writer.disjoint_rounds(*ends))
    taken = np.concatenate([side for sides in rounds for side in sides])
    assert sorted(taken) == list(range(ends.shape[1]))
    for left, right in rounds:
        assert min(len(left), len(right)) > 0
        assert not len(np.intersect1d(ends[:, left], ends[:, right]))


@pytest.mark.parametrize("key", ["id", "elementId"])
def test_every_edge_is_stored_once(db, skewed, key, monkeypatch):
    monkeypatch.setattr(db._connection, "key_function", key)
    db.load(skewed, graph="skewed")
    assert content(db.graph("skewed")) == content(whyrank.read(skewed))


def test_a_server_with_memory_for_only_one_side(db, skewed, monkeypatch):
    run, refusals = Connection.run, []

    def cramped(self, text, **parameters):
        is_paired = threading.current_thread() is not threading.main_thread()
        if "CREATE (source)" in text and (is_paired or len(parameters["rows"]) > 500):
            refusals.append(is_paired)
            raise TransactionMemoryError
        return run(self, text, **parameters)

    monkeypatch.setattr(Connection, "run", cramped)
    db.load(skewed, graph="skewed")
    assert set(refusals) == {True, False}
    assert content(db.graph("skewed")) == content(whyrank.read(skewed))
