"""Link scores that look only near each pair, so that no step goes through all pairs."""

import numpy as np

from whyrank.analytics.shared.solver.vectors import row, set_row, total
from whyrank.analytics.shared.worlds import mixed
from whyrank.compiled import dividing_kernel, kernel, prefetch
from whyrank.graph.arrays import Floats, Ints, Mask

Csr = tuple[Ints, Ints, Floats]
# A node's factor is this many vectors of single precision.
ROWS = 2
_DRAWS, _DECAY = 4, 0.02


@kernel
def walk_sums(rows: Csr, columns: Csr, sources: Ints, targets: Ints) -> Floats:
    """M[s, t], M²[s, t] and M³[s, t] for each pair. It is quickest with equal sources together."""
    starts, heads, weights = rows
    one, two = np.zeros(len(starts) - 1), np.zeros(len(starts) - 1)
    sums = np.zeros((len(sources), 3))
    for pair in range(len(sources)):
        source, target = sources[pair], targets[pair]
        if pair == 0 or sources[pair - 1] != source:
            for arc in range(starts[source], starts[source + 1]):
                one[heads[arc]] += weights[arc]
                for onward in range(starts[heads[arc]], starts[heads[arc] + 1]):
                    two[heads[onward]] += weights[arc] * weights[onward]
        sums[pair, 0], sums[pair, 1] = one[target], two[target]
        for arc in range(columns[0][target], columns[0][target + 1]):
            sums[pair, 2] += two[columns[1][arc]] * columns[2][arc]
        if pair + 1 == len(sources) or sources[pair + 1] != source:
            for middle in heads[starts[source] : starts[source + 1]]:
                one[middle] = 0
                for onward in range(starts[middle], starts[middle + 1]):
                    two[heads[onward]] = 0
    return sums


@kernel
def nearby(
    rows: Csr, known: tuple[Ints, Ints], is_target: Mask, sources: Ints, beam: int, most: int
) -> Ints:
    """For each source, the targets with no known edge that the most walks of up to three reach.

    Each step goes on only from the `beam` nodes that have the most. A row ends in -1 where short.
    """
    starts, heads, weights = rows
    found = np.full((len(sources), most), -1)
    mass, arrived = np.zeros(len(is_target)), np.zeros(len(is_target))
    ring, seen = np.empty(len(is_target), np.int64), np.empty(len(is_target), np.int64)
    for number, source in enumerate(sources):
        front, amounts, seen_count = np.array([np.int64(source)]), np.ones(1), 0
        for _ in range(3):
            size = 0
            for at, node in enumerate(front):
                for arc in range(starts[node], starts[node + 1]):
                    if mass[heads[arc]] == 0:
                        ring[size] = heads[arc]
                        size += 1
                    mass[heads[arc]] += amounts[at] * weights[arc]
            for node in ring[:size]:
                if is_target[node] and arrived[node] == 0:
                    seen[seen_count] = node
                    seen_count += 1
                arrived[node] += mass[node] * is_target[node]
            front = _strongest(ring[:size], mass, beam)
            amounts = mass[front]
            mass[ring[:size]] = 0
        arrived[source] = 0
        arrived[known[1][known[0][source] : known[0][source + 1]]] = 0
        best = _strongest(seen[:seen_count], arrived, most)
        found[number, : len(best)] = best
        arrived[seen[:seen_count]] = 0
    return found


@kernel
def _strongest(nodes: Ints, values: Floats, most: int) -> Ints:
    own = values[nodes]
    least = np.partition(own, len(own) - most)[len(own) - most] if len(own) > most else 0.0
    above = nodes[own > least]
    return np.concatenate((above, nodes[(own == least) & (own > 0)][: most - len(above)]))


@dividing_kernel
def factorise(
    sources: Ints, targets: Ints, known: tuple[Ints, Ints], all_targets: Ints,
    left: Floats, right: Floats, step: float, key: np.uint64,
) -> None:  # fmt: skip
    """One epoch that fits σ(left[s]·right[t]) to 1 on the edges, and to 0 on a few drawn non-edges.

    No other entry enters the loss. A node has `ROWS` rows. `left` and `right` may be one array.
    """
    (starts, linked), kept = known, 1 - step * _DECAY
    drawn_targets, lanes = np.empty(_DRAWS + 1, np.int64), ROWS * left.shape[1]
    for turn in range(len(sources)):
        drawn = mixed(key + np.uint64(turn))
        edge = _below(drawn, len(sources))
        source, drawn_targets[0] = sources[edge], targets[edge]
        for draw in range(_DRAWS + 1):
            drawn = mixed(drawn)
            if draw:
                drawn_targets[draw] = all_targets[_below(drawn, len(all_targets))]
            for part in range(ROWS):
                prefetch(right, drawn_targets[draw] * lanes + part * left.shape[1])
        for draw in range(_DRAWS + 1):
            target, low = drawn_targets[draw], starts[source]
            size = starts[source + 1] - low
            while size > 1:
                low += size // 2 * (linked[low + size // 2] <= target)
                size -= size // 2
            if draw and (target == source or linked[low] == target):
                continue
            products = row(left, ROWS * source) * row(right, ROWS * target)
            for part in range(1, ROWS):
                mine, other = row(left, ROWS * source + part), row(right, ROWS * target + part)
                products = products + mine * other
            pull = step * ((draw == 0) - 1 / (1 + np.exp(-total(products))))
            for part in range(ROWS):
                mine, other = row(left, ROWS * source + part), row(right, ROWS * target + part)
                set_row(left, ROWS * source + part, mine * kept + other * pull)
                set_row(right, ROWS * target + part, other * kept + mine * pull)


@kernel
def _below(drawn: np.uint64, count: int) -> np.uint64:
    return (drawn >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)
