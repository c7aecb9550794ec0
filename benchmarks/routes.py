"""Learned routes on edges that are held out, beside popularity, RP3β and EASE."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from scipy import sparse

import whyrank
from benchmarks import common
from benchmarks.common import Row

EDGES_HEADER = ("Collection", "MRR", "hits@10", "Popularity's MRR", "Learning and ranking, s")
ITEMS_HEADER = ("Collection", "whyrank", "RP3β", "Its β", "EASE", "Popularity", "whyrank ÷ RP3β")
_K, _BLOCK, _MOST_USERS = 20, 500, 5000
_BETAS, _PENALTIES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7), (10, 30, 100, 300, 1000)
_MOST_FOR_EASE = 12_000  # It inverts a matrix of items × items.
_SYMMETRIC = {"drugs": ["INTERACTS", "RESEMBLES"]}


@contextmanager
def nothing_cached() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, WHYRANK_HOME=home):
        yield


def graph_of(name: str) -> whyrank.Graph:
    files = (common.JUDGED / name / f"{part}.csv.gz" for part in ("nodes", "edges"))
    return whyrank.read(*files, symmetric=_SYMMETRIC.get(name, []))


def table_of(name: str, part: str) -> pd.DataFrame:
    return pd.read_csv(common.JUDGED / name / f"{part}.csv.gz", dtype=str)


def edges() -> Iterator[Row]:
    """Each test edge from either end, but for drugs from the disease."""
    for name in ("wn18rr", "codex-s", "umls", "drugs"):
        folder, graph = common.JUDGED / name, graph_of(name)
        test, known = folder / "test.csv.gz", next(folder.glob("valid.*"), None)
        with nothing_cached():
            seconds, tested = common.timed(
                partial(whyrank.evaluate_links, graph, test=test, known=known)
            )
        rows = {row.method: row for row in (tested.sources if name == "drugs" else tested.methods)}
        figures = rows["routes"].mrr, rows["routes"].hits, rows["degree"].mrr
        yield [name, *(f"{figure:.3f}" for figure in figures), f"{seconds:.0f}"]


class Split:
    """Users by items: the edges that are known, and those to find."""

    def __init__(self, known: pd.DataFrame, test: pd.DataFrame) -> None:
        both = pd.concat([known, test])
        self.type = test["type"].iloc[0]
        self.users, self.items = (pd.Index(both[end].unique()) for end in ("source", "target"))
        self.known, self.test = self._matrix(known), self._matrix(test)
        self.asked = np.flatnonzero(self.test.sum(axis=1))
        self.degrees = np.maximum(self.known.sum(axis=0), 1)
        self._to_items = sparse.diags_array(1 / np.maximum(self.known.sum(axis=1), 1)) @ self.known
        self._to_users = (sparse.diags_array(1 / self.degrees) @ self.known.T).tocsr()

    def _matrix(self, pairs: pd.DataFrame) -> Any:
        cells = self.users.get_indexer(pairs["source"]), self.items.get_indexer(pairs["target"])
        shape = len(self.users), len(self.items)
        return sparse.csr_array((np.ones(len(pairs), np.float32), cells), shape)

    def walks(self, users: Any) -> Any:
        return (self._to_items[users] @ self._to_users) @ self._to_items

    def blocks(self, users: Any) -> list[Any]:
        return np.split(users, np.arange(_BLOCK, len(users), _BLOCK))

    def rp3(self, users: Any, beta: float) -> list[Any]:
        """The walks of three steps, as sparse products, over the items' degrees to the power β."""
        found, scale = [], self.degrees**-beta
        for some in self.blocks(users):
            walks, known = self.walks(some), self.known[some]
            scores, is_known = walks.data * scale[walks.indices], np.zeros(len(self.items), bool)
            for row in range(len(some)):
                span, own = slice(*walks.indptr[row : row + 2]), slice(*known.indptr[row : row + 2])
                is_known[known.indices[own]] = True
                values = np.where(is_known[walks.indices[span]], 0, -scores[span])
                best = (
                    np.argpartition(values, _K)[:_K] if len(values) > _K else np.arange(len(values))
                )
                found.append(walks.indices[span][best[values[best].argsort()]])
                is_known[known.indices[own]] = False
        return found

    def dense(self, score: Callable[[Any], Any]) -> list[Any]:
        found: list[Any] = []
        for some in self.blocks(self.asked):
            scores = np.where(self.known[some].toarray() > 0, np.inf, -score(some))
            found.extend(np.argpartition(scores, _K)[:, :_K].copy())
        return found

    def ease(self, penalty: float) -> list[Any]:
        inverse = np.linalg.inv(
            (self.known.T @ self.known).toarray() + penalty * np.eye(len(self.items))
        )
        weights = -inverse / np.diag(inverse)  # Its diagonal scores only items that are known.
        return self.dense(lambda some: self.known[some] @ weights)

    def recall(self, lists: list[Any]) -> float:
        wanted = np.split(self.test.indices, self.test.indptr[1:-1])
        pairs = zip(self.asked, lists, strict=True)
        return float(np.mean([np.isin(wanted[user], best).mean() for user, best in pairs]))


def _compared(name: str, graph: whyrank.Graph, split: Split) -> Row:
    """Each baseline has the setting that is best on the test edges themselves."""
    with nothing_cached():
        found = whyrank.recommend_many(graph, split.users[split.asked], split.type, k=_K)
        ours = split.recall([split.items.get_indexer(hits.ids) for hits in found])
    theirs, beta = max((split.recall(split.rp3(split.asked, beta)), beta) for beta in _BETAS)
    fits = len(split.items) <= _MOST_FOR_EASE
    ease = f"{max(split.recall(split.ease(each)) for each in _PENALTIES):.3f}" if fits else "–"
    popular = split.recall(split.dense(lambda _: split.degrees))
    return [name, f"{ours:.3f}", f"{theirs:.3f}", str(beta), ease, f"{popular:.3f}", ours / theirs]


def _published(name: str) -> Split:
    known, test = table_of(name, "edges"), table_of(name, "test")
    return Split(known[known["type"] == test["type"].iloc[0]], test)


def items() -> Iterator[Row]:
    for name in ("movielens", "gowalla"):
        yield _compared(name, graph_of(name), _published(name))


def other_items() -> Iterator[Row]:
    """One relationship of a graph alone, as users and items, with a random fifth held out."""
    for name, kind in (
        ("movielens", "LIKES"), ("drugs", "CAUSES"), ("drugs", "BINDS"), ("drugs", "PARTICIPATES"),
        ("references", "CITES"), ("gowalla", "VISITED"),
    ):  # fmt: skip
        pairs = table_of(name, "edges").query("type == @kind")[["source", "type", "target"]]
        pairs = pairs.assign(source="User " + pairs["source"], target="Item " + pairs["target"])
        ids = pd.concat([pairs["source"], pairs["target"]]).drop_duplicates()
        is_test = np.random.default_rng(2).random(len(pairs)) < 0.2
        known, test = pairs[~is_test], pairs[is_test]
        graph = whyrank.Graph.from_frames(pd.DataFrame({"id": ids, "type": ids.str[:4]}), known)
        split = Split(known, test[test["source"].isin(known["source"])])
        split.asked = np.random.default_rng(0).permutation(split.asked)[:_MOST_USERS]
        yield _compared(f"{name}, {kind}", graph, split)


def speed() -> Iterator[Row]:
    with nothing_cached():
        warm = graph_of("umls")
        whyrank.recommend(warm, warm.nodes.ids[0], "ISA")  # Loads the kernels.
        for name, kinds in ("wn18rr", None), ("drugs", ["TREATS"]):
            graph = graph_of(name)
            kinds = kinds or list(graph.counts()["edges"])
            learn = partial(whyrank.routes, graph, relearn=True)
            seconds = sum(common.timed(partial(learn, kind))[0] for kind in kinds)
            peak = common.peak_megabytes(partial(learn, kinds[0]))
            yield [
                f"Learn {name}: {len(kinds)} of its types",
                f"{seconds:.3g}",
                "",
                "",
                f"{peak:.0f}",
            ]
        for name, kind in ("movielens", "LIKES"), ("drugs", "TREATS"), ("gowalla", "VISITED"):
            yield from _one_at_a_time(name, graph := graph_of(name), kind)
        split, users = _published("gowalla"), graph.select("User").nodes.ids

        def ours() -> None:
            for _ in whyrank.recommend_many(graph, None, "VISITED", k=_K):
                pass

        theirs = partial(split.rp3, np.arange(len(users)), 0.1)
        times = [(common.timed(ours)[0], common.timed(theirs)[0]) for _ in range(3)]
        yield common.compared("All users of gowalla, against RP3β in SciPy", times, ours)


def _one_at_a_time(name: str, graph: whyrank.Graph, kind: str) -> Iterator[Row]:
    starts = table_of(name, "test")["source"].drop_duplicates().sample(50, random_state=0)

    def ask(node: str, *, with_reasons: bool) -> object:
        hits = whyrank.recommend(graph, node, kind)
        return hits.reasons if with_reasons else hits

    for label, with_reasons in ("One list", False), ("With its reasons", True):
        ours, search = partial(ask, with_reasons=with_reasons), partial(whyrank.search, graph)
        times = [
            (common.timed(partial(ours, node))[0], common.timed(partial(search, seeds=node))[0])
            for node in starts
        ]
        yield common.compared(
            f"{label} on {name}, against a search", times, partial(ours, starts.iloc[0])
        )
