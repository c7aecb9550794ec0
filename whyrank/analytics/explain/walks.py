"""Kernels that find the short walks from a base set to a target. Nodes are numbered by place."""

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.adjacency import Adjacency

FAR = 1 << 29


@kernel
def hops_to(arcs: Adjacency, inward_rates: Floats, weights: Floats, target: int, most: int) -> Ints:
    """Each node's number of open arcs to the target, where that is at most `most`."""
    hops, queue = np.full(len(arcs.positions), FAR, np.int32), [np.int64(target)]
    hops[target] = 0
    for node in queue:
        if hops[node] >= most:
            break
        for run in range(arcs.first_runs[node], arcs.first_runs[node + 1]):
            if inward_rates[arcs.channels[run]] == 0:
                continue
            for arc in range(arcs.first_arcs[run], arcs.first_arcs[run + 1]):
                giver = arcs.neighbours[arc]
                if hops[giver] == FAR and (not len(arcs.codes) or weights[arcs.codes[arc]] > 0):
                    hops[giver] = hops[node] + 1
                    queue.append(np.int64(giver))
    return hops


@kernel
def arcs_on_walks(
    arcs: Adjacency, rates: Floats, weights: Floats, origins: Ints, hops: Ints, most: int
) -> tuple[Ints, Ints, Ints, Floats, Ints]:
    """Givers, receivers, channels and weights of the arcs on walks of at most `most` arcs, and
    each node's hops from the origins. Completes `hops` for the origins that are `most` away."""
    from_base, queue = np.full(len(hops), FAR, np.int32), [np.int64(node) for node in origins]
    from_base[origins] = 0
    givers, receivers, channels, carried = queue[:0], queue[:0], queue[:0], [0.0][:0]
    for node in queue:
        for run in range(arcs.first_runs[node], arcs.first_runs[node + 1]):
            if rates[arcs.channels[run]] == 0:
                continue
            for arc in range(arcs.first_arcs[run], arcs.first_arcs[run + 1]):
                other = arcs.neighbours[arc]
                if from_base[node] + 1 + hops[other] > most:
                    continue
                weight = weights[arcs.codes[arc]] if len(arcs.codes) else 1.0
                if weight == 0:
                    continue
                givers.append(node)
                receivers.append(np.int64(other))
                channels.append(np.int64(arcs.channels[run]))
                carried.append(rates[arcs.channels[run]] * weight / arcs.totals[run])
                hops[node] = min(hops[node], hops[other] + 1)
                if from_base[other] == FAR:
                    from_base[other] = from_base[node] + 1
                    queue.append(np.int64(other))
    return np.array(givers), np.array(receivers), np.array(channels), np.array(carried), from_base


@kernel
def damped_reach(starts: Ints, givers: Ints, weights: Floats, target: int, stop: float) -> Floats:
    """Solves h = e_target + Wᵀ·h with the target absorbing, on arcs by receiver, by pushing."""
    reach, residuals = np.zeros(len(starts) - 1), np.zeros(len(starts) - 1)
    residuals[target], is_moving = 1, True
    while is_moving:
        is_moving = False
        for node in range(len(reach)):
            amount = residuals[node]
            if amount > stop * reach[node]:
                reach[node] += amount
                residuals[node], is_moving = 0, True
                for arc in range(starts[node], starts[node + 1]):
                    if givers[arc] != target:
                        residuals[givers[arc]] += weights[arc] * amount
    return reach


@kernel
def arcs_into(
    arcs: Adjacency, opposite: Ints, rates: Floats, weights: Floats, places: Ints
) -> tuple[Ints, Ints, Ints, Floats]:
    """The open arcs into some nodes, run by run: which node, the giver, the channel, d·α."""
    room = 0
    for place in places:
        first, end = arcs.first_runs[place], arcs.first_runs[place + 1]
        room += int(np.int64(arcs.first_arcs[end] - arcs.first_arcs[first]))
    found, shares, count = np.empty((3, room), np.int64), np.empty(room), 0
    for at, place in enumerate(places):
        for run in range(arcs.first_runs[place], arcs.first_runs[place + 1]):
            channel = opposite[arcs.channels[run]]
            for arc in range(arcs.first_arcs[run], arcs.first_arcs[run + 1]):
                giver = arcs.neighbours[arc]
                weight = weights[arcs.codes[arc]] if len(arcs.codes) else 1.0
                if rates[channel] > 0 and weight > 0:
                    theirs = np.int64(arcs.first_runs[giver])
                    while arcs.channels[theirs] != channel:
                        theirs += 1
                    found[0, count], found[1, count], found[2, count] = at, giver, channel
                    shares[count] = rates[channel] * weight / arcs.totals[theirs]
                    count += 1
    return found[0, :count], found[1, :count], found[2, :count], shares[:count]
