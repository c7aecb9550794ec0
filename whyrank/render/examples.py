"""Queries to begin with, drawn from the graph itself."""

from typing import Any, TypedDict

import numpy as np

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.indexing import largest, places_in
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.neighbours import neighbours_of
from whyrank.graph.text.index import IN_NAME
from whyrank.graph.text.tokens import PROSE_STOP_WORDS

_WORDS, _NAMES, _LISTED, _TRIED, _LONGEST_NAME = 3, 2, 3, 50, 60
# A word in more of the nodes than this is no subject.
_COMMON = 0.01


class Example(TypedDict, total=False):
    kind: str
    text: str
    q: str
    seed: list[str]
    type: list[str]


def examples(graph: Graph) -> list[Example]:
    leaders = _leaders(graph)
    return [
        *(Example(kind="A subject", text=word, q=word) for word in subjects(graph)),
        *(
            Example(kind=f"Near one {n.type}", text=n.name, seed=[n.id])
            for n in _hubs(graph, leaders)[:_NAMES]
        ),
        *_lists(graph, leaders)[:1],
    ]


def hubs(graph: Graph) -> list[Node]:
    """The best connected node with a name of each large type, the largest type first."""
    return _hubs(graph, _leaders(graph))


def _hubs(graph: Graph, leaders: list[Ints]) -> list[Node]:
    named = [graph.node_at(best[0]) for best in leaders if len(best)]
    return named or [graph.node_at(int(_degrees(graph).argmax()))]


def _degrees(graph: Graph) -> Ints:
    return graph.adjacency.degrees(np.arange(graph.node_count))


def _leaders(graph: Graph) -> list[Ints]:
    worth, types = _degrees(graph) + 1.0, graph.nodes.types
    by_size = np.argsort(-np.bincount(types), kind="stable")
    return [_named(graph, worth * (types == code)) for code in by_size[:5]]


def _named(graph: Graph, worth: Any) -> Ints:
    """Those worth most that have a short name of their own."""
    best = largest(worth, _TRIED)
    nodes = map(graph.node_at, best.tolist())
    return best[[node.name != node.id and len(node.name) <= _LONGEST_NAME for node in nodes]]


def subjects(graph: Graph) -> list[str]:
    """Words in many names of the largest type, whose nodes are linked to each other."""
    index, types = graph.text_index, graph.nodes.types
    is_kept = (index.marks & IN_NAME > 0) & (types[index.nodes] == np.bincount(types).argmax())
    nodes, starts = index.nodes[is_kept], np.searchsorted(np.flatnonzero(is_kept), index.starts)
    counts = np.diff(starts).astype(float)
    counts[counts > max(_COMMON * graph.node_count, 10)] = 0
    terms = [t for t in largest(counts, 2 * _TRIED).tolist() if _is_noun(index.spellings[t])]
    terms.sort(key=lambda term: -_cohesion(graph, nodes[starts[term] : starts[term + 1]]))
    return [index.spellings[term] for term in terms[:_WORDS]]


def _is_noun(word: str) -> bool:
    is_adjective = word.endswith(("ed", "ly", "al", "ive", "ent", "ic", "ous", "ar"))
    return word.isalpha() and len(word) > 3 and not is_adjective and word not in PROSE_STOP_WORDS


def _cohesion(graph: Graph, nodes: Ints) -> float:
    """The share of a sample of the nodes that have a neighbour among them."""
    arcs, linked = graph.adjacency, list[bool]()
    for place in arcs.places[nodes[:: len(nodes) // _TRIED + 1]].tolist():
        start, end = arcs.first_arcs[arcs.first_runs[place : place + 2]].tolist()
        others = arcs.positions[arcs.neighbours[start : min(end, start + 4 * _TRIED)]]
        linked.append(bool(places_in(nodes, others)[1].any()))
    return float(np.mean(linked))


def _lists(graph: Graph, leaders: list[Ints]) -> list[Example]:
    """Some neighbours of a hub, which ask for nodes like that hub: symptoms for a disease."""
    found = list[Example]()
    for hub in (int(best[0]) for best in leaders if len(best)):
        kind = graph.node_at(hub).type
        for group in neighbours_of(graph, hub, k=_TRIED):
            nodes = [n for n in group["nodes"] if n["id"] != n["name"] and len(n["name"]) < 30]
            is_list = group["direction"] != "in" and group["type"] != kind and len(nodes) >= _LISTED
            # Neighbours that only this hub has could lead to nothing else.
            if is_list and graph.adjacency.degrees(graph.positions([nodes[0]["id"]]))[0] > _TRIED:
                chosen = nodes[:: max(len(nodes) // 2 // _LISTED, 1)][:_LISTED]
                text, seeds = ", ".join(n["name"] for n in chosen), [n["id"] for n in chosen]
                found.append(
                    {"kind": f"{kind} nodes near all", "text": text, "seed": seeds, "type": [kind]}
                )
    return found
