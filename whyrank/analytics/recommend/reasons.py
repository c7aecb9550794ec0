"""Puts the strongest route of a recommendation into a line, with the nodes on its way."""

import numpy as np

from whyrank.analytics.explain.reasons import named
from whyrank.analytics.explain.wording import as_clause, steps_in_words
from whyrank.analytics.routes.relation import Relation
from whyrank.analytics.routes.walks import Walks
from whyrank.graph.graph import Graph
from whyrank.graph.phrases import past_tense
from whyrank.graph.route_model import Route
from whyrank.graph.schema import nouns

_NAMES = 2


def by_route(graph: Graph, route: Route, walks: Walks) -> str:
    """As in: because this paper is cited by “A”, “B” and 3 more papers, cited by “C”."""
    start = called(graph, walks.nodes[0][0])
    own = route[0]
    is_shared_taste = route == (own, own._replace(direction="backward"), own)
    if is_shared_taste and own.direction == "forward":
        return _by_shared_taste(graph, start, past_tense(own.edge), own.giver, walks)
    words = [*steps_in_words(route, graph.schema)[:-1], start]
    if len(route) > 1:
        last = walks.through(len(route) - 1)[0]
        names = graph.nodes.names.take(graph.adjacency.positions[last[:_NAMES]])
        words[1] = named(names, len(last), route[-1].giver)
        if words[2] == "of":
            words[2] = f"the {nouns(route[-1].giver)[len(last) > 1]} of"
        words[1] += "" if words[2].startswith("that ") else ","
    clause = as_clause(" ".join(words), route, graph.schema)
    return f"because this {nouns(route[-1].receiver)[0]} {clause}"


def by_itself(graph: Graph, relation: Relation, place: int) -> str:
    arcs = relation.arcs
    count = len(arcs.leaving(np.array([place]), arcs.opposite[relation.numbers]).arcs)
    noun, number = nouns(graph.node_at(arcs.adjacency.positions[place]).type)[0], f"{count:,}"
    way = "incoming" if relation.channels[0].direction == "forward" else "outgoing"
    kind = relation.type if relation.type in graph.schema.symmetric else f"{way} {relation.type}"
    return f"this {noun} has {number if count else 'no'} {kind} edge{'s' * (count != 1)}"


def _by_shared_taste(
    graph: Graph, start: str, verb: str | None, peer_type: str, walks: Walks
) -> str:
    """The count is of those who have all that is named, so a second is named only if some do."""
    (givers, peers, _), liked = walks.layers[1], walks.nodes[1].searchsorted(walks.through(1)[0])
    chosen, sharing = [liked[0]], peers[givers == liked[0]]
    counts = np.bincount(givers[np.isin(peers, sharing)], minlength=len(liked))[liked[1:]]
    if len(others := liked[1:][2 * counts >= len(sharing)]):
        chosen, sharing = [liked[0], others[0]], np.intersect1d(sharing, peers[givers == others[0]])
    both = " and ".join(called(graph, place) for place in walks.nodes[1][chosen])
    who = f"{len(sharing):,} {nouns(peer_type)[len(sharing) > 1]}"
    if not verb:
        return f"because {start} shares {both} with {who} linked to this"
    return f"because {start} {verb} {both}, as did {who} that {verb} this"


def called(graph: Graph, place: int) -> str:
    """A bare number would read as a count."""
    node = graph.node_at(graph.adjacency.positions[place])
    return (
        f"{nouns(node.type)[0]} {node.name}" if node.name.isdigit() else named([node.name], 1, "")
    )
