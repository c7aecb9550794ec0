"""The method `auto` as the manual states it, by brute force and a dense solve."""

import math
from collections import Counter
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy import linalg

import whyrank
from tests.support import edge_rows, reference_matrix

WORDS = ["red", "fox", "den", "owl"]


@st.composite
def graphs_with_text(draw):
    """Each name has a word of its own, so that a query of `WORDS` is never a name."""
    count, words = draw(st.integers(3, 9)), st.lists(st.sampled_from(WORDS), max_size=4)
    nodes = [
        (
            f"n{at}",
            draw(st.sampled_from("AAB")),
            " ".join([*draw(words), f"own{at}"]),
            " ".join(["text", *draw(words)]),
        )
        for at in range(count)
    ]
    nodes[0] = (*nodes[0][:3], " ".join(WORDS))  # So that the query is not split by type.
    node = st.sampled_from([row[0] for row in nodes])
    edge = st.tuples(node, node, st.sampled_from(["R", "SYM"]), st.sampled_from([None, 0, 0.3, 1]))
    edges = draw(st.lists(edge, max_size=20))
    if draw(st.booleans()):  # A category, whose one node has many times the usual edges.
        nodes += [("hub", "Hub", "hub", "text")] + [(f"z{at}", "B", "z", "text") for at in range(9)]
        edges += [(row[0], "hub", "IN", None) for row in nodes if row[0] != "hub"]
    return whyrank.Graph.from_frames(
        pd.DataFrame(nodes, columns=["id", "type", "name", "abstract"]),
        pd.DataFrame(edges, columns=["source", "target", "type", "probability"], dtype=object),
        symmetric=["SYM"],
    )


def graphs_with_hubs():
    return st.integers(0, 7).map(_with_hubs)


def year_of(id_):
    return 2000 + int(id_[1:]) * 7 % 20


@lru_cache
def _with_hubs(seed):
    """Some hundreds of nodes, whose edges lead to a few hubs as Zipf's law has it."""
    random = np.random.default_rng(seed)
    count = int(random.integers(200, 400))
    ids = np.array([f"n{at}" for at in range(count)])
    types = np.r_[["Hub"] * 3, random.choice(list("AAB"), count - 3)]

    def words(most):
        return [" ".join(random.choice(WORDS + ["pad"] * 9, random.integers(most))) for _ in ids]

    names = [f"{some} own{at}".strip() for at, some in enumerate(words(3))]
    texts = [f"text {some}".strip() for some in words(6)]
    texts[5] = " ".join(WORDS)
    nodes = {"id": ids, "type": types, "name": names, "abstract": texts}
    popular = 1 / np.arange(1, count + 1)
    edges = {
        "source": random.choice(ids, 4 * count),
        "target": random.choice(ids, 4 * count, p=popular / popular.sum()),
        "type": random.choice(["R", "SYM"], 4 * count),
        "probability": random.choice([0.1, 0.3, 0.5, 0.9], 4 * count),
    }
    frames = pd.DataFrame(nodes | {"year": list(map(year_of, ids))}), pd.DataFrame(edges)
    return whyrank.Graph.from_frames(*frames, symmetric=["SYM"])


def by_type(graph, values):
    """The mean of each node's type."""
    return pd.Series(values, dtype=float).groupby(graph.nodes.types).transform("mean").to_numpy()


def degrees(graph, weighted):
    found = np.zeros(graph.node_count)
    for source, target, _, probability in edge_rows(graph):
        for end in (source, target):
            found[end] += probability if weighted and probability is not None else 1
    return found


def authority(graph, base, damping):
    return (1 - damping) * linalg.lu_solve(_factored(graph, damping), base)


@lru_cache(4)
def _factored(graph, damping):
    return linalg.lu_factor(np.eye(graph.node_count) - damping * reference_matrix(graph))


def lines(graph):
    return [
        (n.split(), d.split())
        for n, d in zip(graph.nodes.names, graph.nodes.descriptions, strict=True)
    ]


def bm25(graph, counts, extra=0):
    lengths = np.array([len(name) + len(text) for name, text in lines(graph)])
    counts, holders = np.array(counts), np.count_nonzero(counts)
    idf = math.log(1 + (graph.node_count - holders + 0.5) / (holders + 0.5))
    return idf * (extra + 2.2 * counts / (1.2 * (0.25 + 0.75 * lengths / lengths.mean()) + counts))


def strengths(graph, words):
    texts, total = lines(graph), 0
    for word in words:
        in_name = np.array([word in name for name, _ in texts])
        total += bm25(graph, [(name + text).count(word) for name, text in texts], 0.3 * in_name)
    for pair in pairwise(words):
        pairs = [sum(Counter(pairwise(line))[pair] for line in both) for both in texts]
        total += 0.4 * bm25(graph, pairs)
    return total


def discounts(graph):
    edges = degrees(graph, weighted=False)
    return np.array(
        [min(1, 3 * edges.mean() / mean) if mean else 1 for mean in by_type(graph, edges)]
    )


def words_part(graph, words, damping=0.5, excluded=None):
    """Its base set, what flowing authority counts at each node, and its score."""
    match = strengths(graph, words) * (1 if excluded is None else ~excluded)
    match /= match.max()
    base = match**5 / (match**5).sum()
    lengths = by_type(graph, [len(name) + len(text) for name, text in lines(graph)])
    flows = discounts(graph) + 100 * match / np.maximum(lengths, 10)
    return base, flows, part_score(graph, base, flows, damping)


def node_part(graph, node, damping=0.5):
    base = 1.0 * (np.arange(graph.node_count) == node)
    return base, discounts(graph), part_score(graph, base, discounts(graph), damping)


def nearness(graph, score, damping=0.5):
    count = graph.node_count
    measures = degrees(graph, weighted=True), authority(graph, np.full(count, 1 / count), damping)
    hubness = np.max([m / np.maximum(by_type(graph, m), 1e-300) for m in measures], axis=0)
    lift = 30 * count * score * 2 / (1 + hubness)
    return np.log((1 + lift) / (1 + lift / 3000)) / np.log(3000)


def part_score(graph, base, flows, damping):
    own = (1 - damping) * base
    return own + flows * (authority(graph, base, damping) - own)
