"""Trains on half of a labelled collection, and measures on the other half."""

from collections.abc import Iterator
from functools import partial

import whyrank
from benchmarks import common
from benchmarks.common import print_table, timed
from benchmarks.judged import COLLECTIONS
from benchmarks.marks import solves_of
from whyrank.analytics.evaluate.cases import Cases
from whyrank.analytics.evaluate.measures import Measure
from whyrank.analytics.train.train import trained_on
from whyrank.graph.request import SearchRequest

NAMES = ("references", "diagnosis, as text", "disease-genes")


def halves(name: str) -> Iterator[list[object]]:
    collection = COLLECTIONS[name]
    graph, cases = collection.read_graph(), collection.cases()
    hits = whyrank.search(graph, cases[0].text, seeds=None if cases[0].text else cases[0].seeds)
    measures = [Measure.named("nDCG@10")]
    # Training cannot list by prefix, so it learns for the whole type.
    listings = {name: collection, f"{name}, the whole type": collection._replace(prefix="")}
    listings = listings if collection.prefix else {name: collection}
    for half in 0, 1:
        taught, others = Cases(cases[half::2]), cases[1 - half :: 2]
        how = SearchRequest(types=collection.types), collection.use, measures, 0
        seconds, training = timed(partial(trained_on, graph, taught, *how))
        cost = f"{seconds:.0f}", f"{solves_of(graph, hits)(seconds):,.0f}"
        for label, listed in listings.items():
            before, after = (
                listed.values(listed.ranker("auto", each), others).mean()
                for each in (graph, training.graph)
            )
            figures = f"{before:.3f}", f"{after:.3f}", f"{after / before - 1:+.0%}"
            yield [label, listed.measure, len(taught.cases), *figures, *cost]


def main() -> None:
    header = ["Collection", "Measure", "Queries", "Default", "Trained", "Gain", "Seconds", "Solves"]
    print_table("On the other half", header, (row for name in NAMES for row in halves(name)))


if __name__ == "__main__":
    common.quiet()
    main()
