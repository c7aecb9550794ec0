"""Finds the routes that join hidden pairs, by walks from both ends that meet in the middle.

Each step keeps a bounded sample of walks, so neither a hub nor a wide schema multiplies the work.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes.arcs import Arcs, repeated
from whyrank.analytics.routes.relation import Pairs
from whyrank.graph.arrays import Floats, Ints

WALKS = 1500  # From each end of a pair, at each step.
_MEETINGS = 5000  # Of each pair, at each length.


class Walks(NamedTuple):
    """A walk's route is a number, with a digit for each channel. `chances` are a random walk's."""

    pairs: Ints
    places: Ints
    routes: Ints
    flows: Floats
    chances: Floats


class Findings(NamedTuple):
    earnings: Counter[tuple[int, ...]]  # By the channels of a route.
    joined: int  # How many of the pairs have a route.


def discover(arcs: Arcs, pairs: Pairs, length: int, random: np.random.Generator) -> Findings:
    """A route earns flow^¼ / length from each pair that it joins."""
    base, count = len(arcs.schema.channels) + 1, len(pairs.starts)
    length = min(length, int(np.log(2.0**62 / count) / np.log(base)))
    forth, back = ([_at(ends)] for ends in pairs)
    earnings, is_joined = Counter[tuple[int, ...]](), np.zeros(count, bool)
    for steps in range(1, length + 1):
        if steps % 2:
            forth.append(_onward(arcs, forth[-1], pairs.starts, 0, random))
        else:
            back.append(_onward(arcs, back[-1], pairs.starts, len(back), random))
        owners, routes, flows = _meetings(arcs, forth[-1], back[-1], len(back) - 1, random)
        keys, which = np.unique(routes * count + owners, return_inverse=True)
        earned = np.minimum(np.bincount(which, flows), 1) ** 0.25 / steps
        routes, which = np.unique(keys // count, return_inverse=True)
        totals = np.bincount(which, earned)
        best = np.argsort(-totals, kind="stable")[:WALKS]
        digits = routes[best, None] // base ** np.arange(steps)[::-1] % base - 1
        earnings.update(dict(zip(map(tuple, digits.tolist()), totals[best].tolist(), strict=True)))
        is_joined[owners] = True
    return Findings(earnings, int(is_joined.sum()))


def _at(places: Ints) -> Walks:
    count = len(places)
    return Walks(np.arange(count), places, np.zeros(count, np.int64), *np.ones((2, count)))


def _onward(
    arcs: Arcs, walks: Walks, starts: Ints, back: int, random: np.random.Generator
) -> Walks:
    """One step more. `back` counts the steps from the pair's end, and is 0 from its start."""
    rows, runs = arcs.runs_of(walks.places)
    # A run gives its share of the sample, or all its arcs. The sample thus leans to small degrees.
    sizes, chances, pairs = arcs.sizes(runs), walks.chances[rows], walks.pairs[rows]
    share = chances / np.bincount(pairs, chances)[pairs]
    is_few = np.bincount(pairs, sizes)[pairs] <= WALKS
    expected = np.where(is_few, sizes, np.minimum(sizes, WALKS * share))
    counts = (expected + random.random(len(runs))).astype(np.int64)
    which, turns = repeated(counts)
    offsets = (turns + random.random(len(runs))[which]) * (sizes / np.maximum(counts, 1))[which]
    taken = arcs.first_arcs[runs[which]] + np.minimum(offsets.astype(np.int64), sizes[which] - 1)
    places = arcs.neighbours[taken].astype(np.int64)
    is_open = (arcs.weights[taken] > 0) & (places != starts[pairs[which]])
    which, places, taken = which[is_open], places[is_open], taken[is_open]
    rows, runs, stands_for = rows[which], runs[which], (sizes / expected)[which]
    channels, base = arcs.channels[runs].astype(np.int64), len(arcs.schema.channels) + 1
    degrees = arcs.totals[runs] * arcs.totals[arcs.run_of(places, arcs.opposite[channels])]
    flows = walks.flows[rows] * arcs.weights[taken] * stands_for / np.sqrt(degrees)
    if back:
        routes = walks.routes[rows] + (arcs.opposite[channels] + 1) * base ** (back - 1)
    else:
        routes = walks.routes[rows] * base + channels + 1
    return Walks(pairs[which], places, routes, flows, chances[which] / expected[which])


def _meetings(
    arcs: Arcs, forth: Walks, back: Walks, steps_back: int, random: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """The pair, the route and the flow of the whole walks."""
    left, right = (walks.pairs * arcs.node_count + walks.places for walks in (forth, back))
    order = np.argsort(right)
    first, end = (right[order].searchsorted(left, side) for side in ("left", "right"))
    sizes = end - first
    kept = np.minimum(_MEETINGS / np.maximum(np.bincount(forth.pairs, sizes), 1), 1)[forth.pairs]
    counts = (sizes * kept + random.random(len(sizes))).astype(np.int64)
    ours, turns = repeated(counts)
    turns += random.integers(1 << 30, size=len(left))[ours]
    theirs, base = order[first[ours] + turns % sizes[ours]], len(arcs.schema.channels) + 1
    routes = forth.routes[ours] * base**steps_back + back.routes[theirs]
    return forth.pairs[ours], routes, forth.flows[ours] * back.flows[theirs] / kept[ours]
