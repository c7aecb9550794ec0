"""The query nodes of a question, and what to say when no path joins them."""

from collections.abc import Iterable

from whyrank.analytics.shared.network import Network
from whyrank.errors import DisconnectedError, UsageError, listed
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph


def query_positions(graph: Graph, nodes: str | Iterable[str] | None, least: int) -> Ints:
    positions = graph.positions(graph.query_nodes if nodes is None else nodes)
    if len(positions) < least:
        wanted = "one query node" if least == 1 else "two different query nodes"
        raise UsageError(
            f"Give at least {wanted}." + (" The graph marks none." if nodes is None else "")
        )
    return positions


def connected_group(graph: Graph, network: Network, positions: Ints, group: int | None) -> Ints:
    """All the nodes if paths join them, or else the `group`-th largest group that paths do join."""
    labels = network.components[positions]
    groups: list[Ints] = [positions[labels == label] for label in dict.fromkeys(labels.tolist())]
    groups.sort(key=len, reverse=True)
    if group is not None and not 1 <= group <= len(groups):
        raise UsageError(f"There is no group {group}. The query nodes form {len(groups)}.")
    if group is not None or len(groups) == 1:
        return groups[(group or 1) - 1]
    lines = [
        f"  Group {number} has {len(members)}: {listed(graph.nodes.names.take(members), 5)}"
        for number, members in enumerate(groups[:10], 1)
    ]
    heading = (
        f"No path joins all {len(positions)} query nodes. They fall into {len(groups)} groups:"
    )
    raise DisconnectedError(
        "\n".join([heading, *lines, "Go on with one of them, as in --group 1."]),
        [graph.nodes.ids.take(members) for members in groups],
    )
