"""Tells whether an element id still stands for the same node. Neo4j reuses one within seconds."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.records.batches import Properties
from whyrank.queries.catalog import ledger
from whyrank.queries.catalog.entry import ELEMENT_ID, Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.node_lookup import values_by_id

_NEIGHBOURS = 20


class Witness(NamedTuple):
    """A node as it was. `name` is empty if it had none, and `facts` are its properties' digests."""

    type: str
    name: str
    is_name_unique: bool
    facts: list[int]
    neighbours: list[str]


def witnesses(graph: Graph, ids: Iterable[str]) -> dict[str, Witness]:
    """For those of the ids that are element ids."""
    places = {id_: graph.nodes.ids.find(id_) for id_ in ids if ELEMENT_ID.fullmatch(id_)}
    properties, found = graph.properties.of(list(places)) if places else {}, {}
    for id_, at in places.items():
        if at is not None:
            _, kind, name = graph.node_at(at)
            name = "" if name == id_ else name
            neighbours = graph.nodes.ids.take(neighbours_of(graph, at)[:_NEIGHBOURS])
            is_unique = len(namesakes(graph, kind, name)) == 1
            found[id_] = Witness(kind, name, is_unique, _facts(properties[id_]), neighbours)
    return found


def present_ids(graph: Graph, witnessed: Collection[tuple[str, Witness]]) -> list[str]:
    """Each node's id now. One that is gone gets a description that is no node's id."""
    candidates = [
        namesakes(graph, witness.type, witness.name) if witness.is_name_unique else [id_]
        for id_, witness in witnessed
    ]
    properties = graph.properties.of({id_ for ids in candidates for id_ in ids})
    present = []
    for (id_, witness), ids in zip(witnessed, candidates, strict=True):
        alike = [each for each in ids if _is_alike(graph, witness, each, properties[each])]
        gone = f"{witness.name or witness.type} (once {id_})"
        present.append(id_ if id_ in alike else alike[0] if len(alike) == 1 else gone)
    return present


def displaced(connection: Connection, entry: Entry, graph: Graph, ids: Iterable[str]) -> set[str]:
    """The element ids that now stand for another node than in the `graph`, or for none."""
    if not (doubtful := list(filter(ELEMENT_ID.fullmatch, ids))):
        return set()
    value = entry.rendered("[labels(node), coalesce(toStringOrNull(@name(node)), elementId(node))]")
    now = {
        id_: (id_, entry.type_of(labels), entry.caption_of(labels, name))
        for id_, (labels, name) in values_by_id(connection, entry, value, doubtful).items()
    }
    nodes = map(graph.node_at, graph.each_position(doubtful).tolist())
    return {node.id for node in nodes if now.get(node.id) != node}


def _is_alike(graph: Graph, witness: Witness, id_: str, properties: Properties) -> bool:
    """Type and name must hold, and most of the rest. The less a name tells, the more must hold."""
    at = graph.nodes.ids.find(id_)
    # A node that had no name may have got one since, with its label's caption.
    if at is None or (node := graph.node_at(at)).type != witness.type:
        return False
    if witness.name not in ("", node.name):
        return False
    facts = set(_facts(properties))
    holds = [fact in facts for fact in witness.facts]
    if witness.neighbours:
        earlier = graph.nodes.ids.find_each(witness.neighbours).tolist()
        holds.append(not set(earlier).isdisjoint(neighbours_of(graph, at).tolist()))
        if not (holds[-1] or witness.is_name_unique):
            return False
    if witness.is_name_unique and all(holds[: len(witness.facts)]):
        return True
    return 2 * sum(holds) > len(holds) if witness.name else all(holds)


def _facts(properties: Properties) -> list[int]:
    return list(ledger.digests(properties.items()).tolist())


def namesakes(graph: Graph, kind: str, name: str) -> list[str]:
    nodes = map(graph.node_at, graph.nodes.names.equal_to(name).tolist() if name else ())
    return [node.id for node in nodes if node.type == kind]


def neighbours_of(graph: Graph, position: int) -> Ints:
    adjacency = graph.adjacency
    place = int(adjacency.places[position])
    first, end = adjacency.first_arcs[adjacency.first_runs[place : place + 2]]
    return adjacency.positions[adjacency.neighbours[first:end]]
