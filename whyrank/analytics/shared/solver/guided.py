"""Authority flow along only the walks that fit a path, and that pass through no closed node.

It flows on *pairs* of a node and a state of the path's automaton. Their arcs are never stored. A
residual is pushed until it is a negligible part of its own pair's authority, so the faintest score
is as precise as the strongest. A solve holds 16 bytes for each pair whose node type the path
can reach in that state.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whyrank import limits
from whyrank.analytics.shared.solver.estimate import Base, Batch, Estimate
from whyrank.analytics.shared.solver.flow import Flow, flow_of
from whyrank.compiled import kernel
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.adjacency import Adjacency
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.graph import Graph
from whyrank.graph.paths.automaton import NOWHERE, Automaton
from whyrank.workers import stop_if_abandoned

# Below the second, floats lose their precision.
_NEGLIGIBLE, _LEAST = 1e-12, 1e-300


class Pairs(NamedTuple):
    """Places are in the order of the node types, so a state's pairs of one type are a block."""

    blocks: Ints  # A row for each: its state, its first place, the place after it, and its shift.
    shifts: Ints  # By state and channel: from a receiver's place to the number of its pair.
    rates: Floats  # By state and channel, times d. It is 0 where the path has no such move.
    is_closed: Mask  # By state and place. The last row holds for all further states.


class Guide:
    """A walk that fits carries what it does in a plain search.

    In each of the first states, only the nodes in its `stops` pass authority on.
    """

    def __init__(
        self, graph: Graph, damping: float, automaton: Automaton, closed: Ints,
        stops: Sequence[Ints] = (),
    ) -> None:  # fmt: skip
        self._stops = stops
        self.graph, self.damping, self.automaton, self.closed = graph, damping, automaton, closed
        schema, has_type = graph.schema, automaton.has_type
        firsts = graph.derived(
            "first places", lambda: row_starts(graph.nodes.types, len(schema.node_types))
        )
        sizes = has_type * np.diff(firsts)
        self.size = int(sizes.sum())
        if self.size > max(limits.PATH_PAIRS, graph.node_count):
            raise UsageError(
                f"The path {automaton.path.text} is too long for this graph: it has {self.size:,} "
                f"pairs of a node and a place in the path, and the limit is {limits.PATH_PAIRS:,}."
            )
        self._shifts = sizes.cumsum().reshape(sizes.shape) - sizes - firsts[:-1]
        states, types = np.nonzero(has_type)
        self._blocks = np.c_[states, firsts[types], firsts[types + 1], self._shifts[has_type]]
        self.sweeps = 0

    @property
    def flow(self) -> Flow:
        return flow_of(self.graph, self.damping)

    @property
    def keeps_own(self) -> bool:
        """Whether the walk of no steps fits."""
        return bool(self.automaton.is_end[0])

    @cached_property
    def pairs(self) -> Pairs:
        schema, places = self.graph.schema, self.graph.adjacency.places
        is_closed = np.ones((len(self._stops) + 1, len(places)), bool)
        for row, nodes in zip(is_closed, self._stops, strict=False):
            row[places[nodes]] = False
        is_closed[-1] = False
        is_closed[:, places[self.closed]] = True
        receivers = np.array(schema.type_codes(c.receiver for c in schema.channels), np.int64)
        shifts = self._shifts[self.automaton.moves, receivers]
        return Pairs(self._blocks, shifts, self.damping * self._rates(), is_closed)

    def at(self, state: int, nodes: Ints) -> tuple[Ints, Mask]:
        """The pairs of those of the `nodes` that have one in this state, and which do."""
        types = self.graph.nodes.types[nodes]
        has_pair, places = self.automaton.has_type[state, types], self.graph.adjacency.places[nodes]
        return (self._shifts[state, types] + places)[has_pair], has_pair

    def authority(self, base: Base) -> Floats:
        """By pair."""
        residuals, (starts, can_start) = np.zeros(self.size), self.at(0, base[0])
        residuals[starts] = (1 - self.damping) * base[1][can_start]
        return self._spread(residuals)

    def at_ends(self, values: Floats) -> Floats:
        """By place, the sum over the states in which the path may end."""
        total = np.zeros(self.graph.node_count)
        for _, first, end, shift in self._blocks[self.automaton.is_end[self._blocks[:, 0]]]:
            total[first:end] += values[first + shift : end + shift]
        return total

    def estimate(self, base: Base) -> Estimate:
        """It leaves nothing to refine."""
        before, ends = self.sweeps, self.at_ends(self.authority(base))
        batch = Batch(self.flow, ends, np.zeros(len(ends)))
        batch.sweeps = self.sweeps - before
        return Estimate(batch)

    def influence(self, authority: Floats, target: int) -> Floats:
        """By place, how much of what starts there ends at the target, where there is authority."""
        flow, pairs, (arrived, values) = self.flow, self.pairs, np.zeros((2, self.size))
        for state in np.flatnonzero(self.automaton.is_end).tolist():
            arrived[self.at(state, np.array([target]))[0]] = 1
        while _pull(flow.arcs, flow.weights, pairs, authority, arrived, values):
            stop_if_abandoned()
        found = np.zeros(self.graph.node_count)
        for _, first, end, shift in self._blocks[self._blocks[:, 0] == 0]:
            found[first:end] = values[first + shift : end + shift]
        return found

    def slope(self, authority: Floats, channel: int) -> Floats:
        """By place, the derivative by a channel's rate. It is 0 where that rate is."""
        flow, pairs, fed = self.flow, self.pairs, np.zeros(self.size)
        if not (pairs.rates[:, channel].any() and flow.rates[channel]):
            return np.zeros(self.graph.node_count)
        only = np.zeros_like(pairs.rates)
        only[:, channel] = pairs.rates[:, channel] * self.damping / flow.rates[channel]
        state = np.zeros(self.size), authority.copy(), fed
        _push(flow.arcs, flow.weights, pairs._replace(rates=only), *state)
        return self.at_ends(self._spread(fed))

    def _spread(self, residuals: Floats) -> Floats:
        flow, pairs, settled = self.flow, self.pairs, np.zeros(self.size)
        while _push(flow.arcs, flow.weights, pairs, settled, residuals, residuals):
            stop_if_abandoned()
            self.sweeps += 1
        return settled + residuals

    def _rates(self) -> Floats:
        """A closed channel that the path names gets an even rate, and its type still passes on at
        most 1."""
        givers = np.array(self.graph.schema.givers, np.int64)
        rates = np.where(self.automaton.moves == NOWHERE, 0, self.graph.rates.as_array())
        opened = (self.automaton.is_named & (rates == 0)) / np.bincount(givers)[givers]
        for row, added in zip(rates, opened, strict=True):
            row += added
            totals = np.bincount(givers, row) * (np.bincount(givers, added) > 0)
            row /= np.maximum(totals, 1)[givers]
        return rates


@kernel
def _push(
    arcs: Adjacency, weights: Floats, pairs: Pairs, settled: Floats, residuals: Floats, into: Floats
) -> bool:
    """One sweep: settles residuals, and passes them on `into`. Returns whether it moved any."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    blocks, shifts, rates, is_closed = pairs
    has_moved = False
    for state, first, end, shift in blocks:
        closed = is_closed[min(state, len(is_closed) - 1)]
        for place in range(first, end):
            amount = residuals[place + shift]
            if amount <= _NEGLIGIBLE * settled[place + shift] + _LEAST or closed[place]:
                continue
            settled[place + shift] += amount
            residuals[place + shift], has_moved = 0, True
            for run in range(np.uint64(first_runs[place]), np.uint64(first_runs[place + 1])):
                rate, onward = rates[state, channels[run]], shifts[state, channels[run]]
                if rate == 0 or totals[run] == 0:
                    continue
                part, last = rate / totals[run], np.uint64(first_arcs[run + np.uint64(1)])
                for arc in range(np.uint64(first_arcs[run]), last):
                    share = part * weights[codes[arc]] if len(codes) else part
                    into[np.uint64(neighbours[arc] + onward)] += amount * share
    return has_moved


@kernel
def _pull(
    arcs: Adjacency,
    weights: Floats,
    pairs: Pairs,
    authority: Floats,
    arrived: Floats,
    values: Floats,
) -> bool:
    """One sweep toward y = arrived + d·Aᵀ·y. Returns whether it moved any value."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    blocks, shifts, rates, is_closed = pairs
    has_moved = False
    for state, first, end, shift in blocks[::-1]:
        closed = is_closed[min(state, len(is_closed) - 1)]
        for place in range(end - 1, first - 1, -1):
            if authority[place + shift] == 0:
                continue
            value = arrived[place + shift]
            for run in range(np.uint64(first_runs[place]), np.uint64(first_runs[place + 1])):
                rate, onward = rates[state, channels[run]], shifts[state, channels[run]]
                if rate == 0 or totals[run] == 0 or closed[place]:
                    continue
                part, last = rate / totals[run], np.uint64(first_arcs[run + np.uint64(1)])
                for arc in range(np.uint64(first_arcs[run]), last):
                    share = part * weights[codes[arc]] if len(codes) else part
                    value += share * values[np.uint64(neighbours[arc] + onward)]
            has_moved |= value - values[place + shift] > _NEGLIGIBLE * value + _LEAST
            values[place + shift] = value
    return has_moved
