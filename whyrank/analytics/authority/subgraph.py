"""The explaining subgraph: the arcs on walks from the base set to a target, and their flows."""

from dataclasses import dataclass

import numpy as np

from whyrank.analytics.authority import kernels
from whyrank.analytics.authority.flow import Flow
from whyrank.graph.arrays import Floats, Ints, row_entries, row_starts

_FAR = 1 << 29
_PRECISION = 1e-14


@dataclass(frozen=True, eq=False)
class Subgraph:
    """Nodes are numbered anew, and `nodes` maps them back. Arcs are by receiver, in CSR form."""

    nodes: Ints
    target: int
    radius: int | None
    hops: Ints  # To the target.
    hops_from_base: Ints
    own: Floats  # (1 − d)·s: what each node has from the base set.
    scores: Floats
    starts: Ints
    givers: Ints
    receivers: Ints
    channels: Ints
    weights: Floats
    damping: float

    def reach(self, *, damped: bool) -> Floats:
        """h: the part of each node's authority that gets to the target inside this subgraph.

        The paper's Equation 10 is the undamped form, which overstates it.
        """
        count, onward = len(self.nodes), self.givers != self.target
        givers, receivers, weights = (
            self.givers[onward],
            self.receivers[onward],
            self.weights[onward],
        )
        arrived = np.zeros(count)
        arrived[self.target] = 1
        if not damped and len(givers):
            return _undamped_reach(givers, receivers, weights / self.damping, arrived)
        order, reach = np.argsort(givers, kind="stable"), np.zeros(count)
        starts = row_starts(givers, count)
        kernels.pull(starts, receivers[order], weights[order], reach, arrived, _PRECISION)
        return reach

    def flows(self, reach: Floats) -> Floats:
        """What each arc j→k carries to the target: d·α·r(j)·h(k)."""
        return self.weights * self.scores[self.givers] * reach[self.receivers]


def explaining_subgraph(
    flow: Flow, base: Floats, scores: Floats, target: int, radius: int | None
) -> Subgraph:
    """The arcs that lie on a walk of at most `radius` arcs from the base set to `target`."""
    most = _FAR - 1 if radius is None else min(radius, _FAR - 1)
    starts, by_receiver = flow.by_receiver
    to_target = np.full(flow.node_count, _FAR, np.int32)
    ring: Ints = np.array([target])
    gathered = [by_receiver[:0]]
    to_target[target] = 0
    while len(ring) and len(gathered) <= most:
        arriving = by_receiver[row_entries(starts, ring)]
        givers = flow.givers[arriving]
        ring = np.unique(givers[to_target[givers] == _FAR])
        to_target[ring] = len(gathered)
        gathered.append(arriving)
    arcs = np.concatenate(gathered)
    givers, receivers = flow.givers[arcs], flow.receivers[arcs]

    from_base = np.where(base > 0, 0, _FAR).astype(np.int32)
    for hop in range(min(most, flow.node_count)):
        reached = receivers[(from_base[givers] == hop) & (from_base[receivers] == _FAR)]
        if not len(reached):
            break
        from_base[reached] = hop + 1
    arcs = arcs[from_base[givers] + 1 + to_target[receivers] <= most]

    arcs = arcs[np.argsort(flow.receivers[arcs], kind="stable")]
    nodes = np.unique(np.r_[target, flow.givers[arcs], flow.receivers[arcs]])
    local = np.zeros(flow.node_count, np.int32)
    local[nodes] = np.arange(len(nodes))
    return Subgraph(
        nodes=nodes,
        target=int(local[target]),
        radius=radius,
        hops=to_target[nodes],
        hops_from_base=from_base[nodes],
        own=(1 - flow.damping) * base[nodes],
        scores=scores[nodes],
        starts=row_starts(local[flow.receivers[arcs]], len(nodes)),
        givers=local[flow.givers[arcs]],
        receivers=local[flow.receivers[arcs]],
        channels=flow.channels[arcs],
        weights=flow.weights[arcs],
        damping=flow.damping,
    )


def _undamped_reach(givers: Ints, receivers: Ints, rates: Floats, arrived: Floats) -> Floats:
    # Where rates sum to 1, sweeps would need as many steps as a walk does to hit the target.
    from scipy import sparse
    from scipy.sparse import linalg

    count = len(arrived)
    system = sparse.eye_array(count) - sparse.csr_array(
        (rates, (givers, receivers)), (count, count)
    )
    reach, unfinished = linalg.lgmres(system, arrived, rtol=1e-12, maxiter=200)
    if unfinished:
        reach = linalg.spsolve(system.tocsc(), arrived)
    return np.asarray(reach).clip(0, 1)
