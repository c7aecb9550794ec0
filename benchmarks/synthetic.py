"""Seeded graphs of the sizes that the papers name, with the traits that make real ones hard.

Degrees are skewed, most edges stay within a topic, 97% of citations point back in time, words
follow Zipf's law, and ids say nothing of any of this.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

import whyrank
from whyrank import folders
from whyrank.graph import saving
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Coded, EdgeColumns, NodeColumns, edge_groups
from whyrank.graph.records.batches import Layout

FOLDER = folders.downloads() / "benchmarks"
TOPICS = 100
WITHIN_TOPIC = 0.75
_SYLLABLES = ["".join(pair) for pair in product("bdfgklmnprstvz", "aiou")]
_WORDS = np.array(["".join(parts) + "k" for parts in product(_SYLLABLES, repeat=3)], object)


class _Population:
    """Nodes of one type, numbered by topic and then by age, each with a popularity."""

    def __init__(self, first: int, count: int, skew: float, rng: np.random.Generator) -> None:
        self.first, self.per_topic, self.rng = first, max(count // TOPICS, 1), rng
        self.count = self.per_topic * TOPICS
        self.cumulative = np.r_[0, np.cumsum(rng.lognormal(0, skew, self.count))]

    def topic(self, nodes: Ints) -> Ints:
        return (nodes - self.first) // self.per_topic

    def age(self, nodes: Ints) -> Floats:
        return (nodes - self.first) % self.per_topic / self.per_topic

    def anyone(self, size: int) -> Ints:
        return self.near(self.rng.integers(TOPICS, size=size))

    def near(self, topics: Ints, before: Floats | float = 1.0) -> Ints:
        """For each topic a node by popularity: mostly of that topic, and older than `before`."""
        stays = self.rng.random(len(topics)) < WITHIN_TOPIC
        start = np.where(stays, topics, self.rng.integers(TOPICS, size=len(topics)))
        start = start * self.per_topic
        end = start + np.maximum(np.asarray(before * self.per_topic).astype(int), 1)
        drawn = self.rng.uniform(self.cumulative[start], self.cumulative[end])
        return np.asarray(self.first + np.searchsorted(self.cumulative, drawn, side="right") - 1)


def bibliography(scale: float = 1.0) -> whyrank.Graph:
    """At scale 1, the size of the paper's DBLP: 0.88 M nodes and 4.2 M edges."""
    return _kept(f"bibliography-{scale:g}", lambda: _bibliography(scale))


def biological(scale: float = 1.0) -> whyrank.Graph:
    """At scale 1, the size of Biomine: 1 M nodes, and 10 M edges with three-digit probabilities."""
    return _kept(f"biological-{scale:g}", lambda: _biological(scale))


def _kept(name: str, make: Callable[[], whyrank.Graph]) -> whyrank.Graph:
    path = FOLDER / f"{name}.arrays"
    if not saving.load(path):
        FOLDER.mkdir(parents=True, exist_ok=True)
        saving.save(make(), path)
    graph = saving.load(path)
    assert graph
    return graph


def _populations(
    sizes: dict[str, tuple[int, float]], scale: float, rng: np.random.Generator
) -> dict[str, _Population]:
    made: dict[str, _Population] = {}
    for name, (count, skew) in sizes.items():
        first = sum(other.count for other in made.values())
        made[name] = _Population(first, round(count * scale), skew, rng)
    return made


def _bibliography(scale: float) -> whyrank.Graph:
    rng = np.random.default_rng(1)
    sizes = {
        "Paper": (500_000, 1.6),
        "Author": (365_000, 1.1),
        "Edition": (12_000, 0.8),
        "Venue": (3_000, 0.8),
    }
    kinds = _populations(sizes, scale, rng)
    papers, authors, editions, venues = kinds.values()
    everyone = np.arange(papers.count)
    citing = np.repeat(everyone, rng.negative_binomial(1.2, 0.203, papers.count))
    before = np.where(rng.random(len(citing)) < 0.94, papers.age(citing), 1.0)
    written = np.repeat(everyone, 1 + rng.poisson(1.06, papers.count))
    debuts = authors.first + np.arange(authors.count)
    series = editions.first + np.arange(editions.count)
    edges = {
        "CITES": (citing, papers.near(papers.topic(citing), before)),
        "BY": (
            np.r_[written, authors.topic(debuts) * papers.per_topic
                  + rng.integers(papers.per_topic, size=authors.count)],
            np.r_[authors.near(papers.topic(written)), debuts],
        ),
        "CONTAINS": (editions.near(papers.topic(everyone)), everyone),
        "HAS_EDITION": (venues.near(editions.topic(series)), series),
    }  # fmt: skip
    return _graph(kinds, list(edges.items()), "Paper", Layout(), rng, weighted=False)


def _biological(scale: float) -> whyrank.Graph:
    rng = np.random.default_rng(2)
    sizes = {
        "Article": (500_000, 0.9),
        "Gene": (200_000, 1.3),
        "Protein": (230_000, 1.3),
        "Term": (40_000, 1.8),
        "Phenotype": (20_000, 1.5),
        "Pathway": (10_000, 1.3),
    }
    schema = [
        ("Gene", "REFERS_TO", "Article", 2.0),
        ("Protein", "REFERS_TO", "Article", 1.8),
        ("Phenotype", "REFERS_TO", "Article", 0.3),
        ("Gene", "CODES_FOR", "Protein", 0.4),
        ("Gene", "IS_HOMOLOGOUS_TO", "Gene", 0.8),
        ("Protein", "INTERACTS_WITH", "Protein", 2.2),
        ("Protein", "HAS_FUNCTION", "Term", 1.6),
        ("Gene", "AFFECTS", "Phenotype", 0.4),
        ("Gene", "PARTICIPATES_IN", "Pathway", 0.5),
        ("Term", "IS_A", "Term", 0.1),
    ]
    kinds, edges = _populations(sizes, scale, rng), []
    for source, name, target, millions in schema:
        sources = kinds[source].anyone(round(millions * 1.045e6 * scale))  # Repeats go.
        edges.append((name, (sources, kinds[target].near(kinds[source].topic(sources)))))
    layout = Layout(symmetric={"IS_HOMOLOGOUS_TO", "INTERACTS_WITH"})
    return _graph(kinds, edges, "Article", layout, rng, weighted=True)


def _graph(
    kinds: dict[str, _Population],
    edges: list[tuple[str, tuple[Ints, Ints]]],
    titled: str,
    layout: Layout,
    rng: np.random.Generator,
    *,
    weighted: bool,
) -> whyrank.Graph:
    count = sum(kind.count for kind in kinds.values())
    ids = [f"n{number}" for number in rng.permutation(count).tolist()]
    names = [*_titles(kinds[titled], rng), *ids[kinds[titled].count :]]
    types = Coded(np.repeat(np.arange(len(kinds)), [k.count for k in kinds.values()]), list(kinds))
    labels = sorted({name for name, _ in edges})
    sources, targets = (np.concatenate([ends[end] for _, ends in edges]) for end in (0, 1))
    codes = np.repeat([labels.index(n) for n, _ in edges], [len(ends[0]) for _, ends in edges])
    chances = np.full(len(sources), np.nan)
    if weighted:
        chances = rng.beta(2.5, 2.5, len(sources)).clip(0.01, 0.99).round(3)
    columns = EdgeColumns(sources, targets, Coded(codes, labels), chances)
    kept = np.unique(edge_groups(columns, layout.symmetric), return_index=True)[1]
    kept = kept[sources[kept] != targets[kept]]
    columns = EdgeColumns(sources[kept], targets[kept], Coded(codes[kept], labels), chances[kept])
    return whyrank.Graph.of_columns(NodeColumns(ids, types, names, [""] * count), columns, layout)


def _titles(nodes: _Population, rng: np.random.Generator) -> list[str]:
    """Four to ten words, of which every other one is typical of the topic."""
    zipf = np.cumsum(1 / np.arange(1, len(_WORDS) + 1))
    words = np.searchsorted(zipf, rng.uniform(0, zipf[-1], (nodes.count, 10)))
    words[:, ::2] += 37 * nodes.topic(np.arange(nodes.count))[:, None]
    lengths = rng.integers(4, 11, nodes.count).tolist()
    rows = _WORDS[words % len(_WORDS)].tolist()
    return [" ".join(row[:length]) for row, length in zip(rows, lengths, strict=True)]
