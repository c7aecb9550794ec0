"""What a graph holds, and queries to begin with, drawn from the graph itself."""

from typing import Any

import numpy as np

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.neighbours import neighbours_of
from whyrank.graph.text.tokens import PROSE_STOP_WORDS
from whyrank.render.pictures.diagram import type_colour

_WORDS, _NAMES, _LISTED, _TRIED, _LONGEST_NAME = 3, 2, 3, 50, 60
# A word in more of the nodes than this is no subject.
_COMMON = 0.01

Example = dict[str, Any]


def overview(graph: Graph) -> dict[str, Any]:
    counts, sizes = graph.counts()["nodes"], np.diff(graph.edges.starts).tolist()
    return {
        "types": [
            {"type": kind, "count": count, "colour": type_colour(at)}
            for at, (kind, count) in enumerate(counts.items())
        ],
        "edges": [
            edge._asdict() | {"count": size, "symmetric": edge.type in graph.schema.symmetric}
            for edge, size in zip(graph.schema.edges, sizes, strict=True)
        ],
        "examples": graph.derived("examples", lambda: _examples(graph)),
    }


def _examples(graph: Graph) -> list[Example]:
    degrees = graph.adjacency.degrees(np.arange(graph.node_count)).astype(float)
    by_size = np.argsort(-np.bincount(graph.nodes.types), kind="stable")
    leaders = [_named(graph, (degrees + 1) * (graph.nodes.types == code)) for code in by_size[:5]]
    hubs = [graph.node_at(best[0]) for best in leaders if len(best)]
    hubs = hubs or [graph.node_at(int(degrees.argmax()))]
    return [
        *({"kind": "A subject", "text": word, "q": word} for word in _subjects(graph)),
        *({"kind": f"Near one {n.type}", "text": n.name, "seed": [n.id]} for n in hubs[:_NAMES]),
        *_lists(graph, leaders)[:1],
    ]


def _named(graph: Graph, worth: Any) -> Ints:
    """Those worth most that have a short name of their own."""
    best = largest(worth, _TRIED)
    nodes = map(graph.node_at, best.tolist())
    return best[[node.name != node.id and len(node.name) <= _LONGEST_NAME for node in nodes]]


def _subjects(graph: Graph) -> list[str]:
    """Long words that are common, but not everywhere."""
    index, words = graph.text_index, list[str]()
    holders = np.diff(index.starts).astype(float)
    holders[holders > max(_COMMON * graph.node_count, 10)] = 0
    for term in largest(holders, 10 * _TRIED).tolist():
        word = index.spellings[term]
        is_noun = word.isalpha() and not word.endswith(
            ("ed", "ly", "al", "ive", "ent", "ic", "ous")
        )
        words += [word] if is_noun and len(word) > 3 and word not in PROSE_STOP_WORDS else []
    return sorted(words[: 4 * _WORDS], key=lambda word: len(word) < 8)[:_WORDS]


def _lists(graph: Graph, leaders: list[Ints]) -> list[Example]:
    """Some neighbours of a hub, which ask for nodes like that hub: symptoms for a disease."""
    found = []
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
