"""Graphs as JSON: the node-link form of NetworkX and D3 with its relatives, or plain objects."""

import re
from collections.abc import Iterator
from typing import Any

from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import LoadState, Records
from whyrank.graph.tables.roles import column_key
from whyrank.loaders.files import json_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.json_stream import JsonObject
from whyrank.loaders.formats.elements import Elements, storable_properties
from whyrank.loaders.formats.format import Format

_EDGE_LISTS = ("links", "edges", "relationships", "relations")
_ENDS = (("source", "target"), ("from", "to"), ("head", "tail"), ("subject", "object"))
# Cytoscape, graphology, LangChain and the JSON Graph Format keep properties one level down.
_INNER = ("data", "attributes", "properties", "metadata")
_WAYS = {"directed": True, "undirected": False}
_LISTED = re.compile(r'"(nodes|links|edges|elements)"\s*:\s*(\[\s*[{\]]|\{)')


def is_document(file: InputFile) -> bool:
    keys = json_stream.first_keys(file)
    is_record = "id" in keys and "nodes" not in keys
    is_graph = keys & {"nodes", "elements", "graph", "links", "edges"} and not is_record
    return bool(is_graph and _LISTED.search(file.head))


def read_documents(file: InputFile, load: LoadState) -> Records:
    elements = Elements(file, load)
    for document, line in json_stream.objects(file):
        yield from _graph(document, elements, line)
    elements.close()


def _graph(graph: JsonObject, elements: Elements, line: int) -> Records:
    if "nodes" not in graph and isinstance(
        inner := graph.get("elements", graph.get("graph")), dict
    ):
        graph = {**graph, **inner}
    nodes = list(_items(graph.get("nodes")))
    edges = [edge for name in _EDGE_LISTS for edge in _items(graph.get(name))]
    for item in _items(graph["elements"]) if isinstance(graph.get("elements"), list) else ():
        (edges if _end_keys(item, elements.load) else nodes).append(item)
    for node, neighbours in zip(nodes, graph.get("adjacency") or (), strict=False):
        edges += [{"source": node["id"], "target": n.pop("id"), **n} for n in _items(neighbours)]
    known = {"nodes", "elements", "adjacency", "directed", "multigraph", "graph", *_EDGE_LISTS}
    elements.load.describe(elements.file, {}, unused=[key for key in graph if key not in known])

    ids = [_take_id(node, at, elements.load) for at, node in enumerate(nodes)]
    for id_, node in zip(ids, nodes, strict=True):
        yield elements.node(id_, storable_properties(node), line)
    pairs = [_take_ends(edge, elements, line) for edge in edges]
    spelled = set(map(str, ids))
    ends = [end for pair in pairs for end in pair]
    is_place = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    if is_place and not spelled.issuperset(map(str, ends)):
        pairs = [[ids[end] for end in pair] for pair in pairs]
        elements.load.reading(elements.file).remark = "Edges give nodes by their place in the list."
    is_directed = graph.get("directed", _WAYS.get((graph.get("options") or {}).get("type", "")))
    for pair, edge in zip(pairs, edges, strict=True):
        own = not edge.pop("undirected") if "undirected" in edge else edge.pop("directed", None)
        way = is_directed if own is None else own
        if "value" in edge and "weight" not in edge:
            elements.load.usual_weight = "value"
        facts, undirected = storable_properties(edge), None if way is None else not way
        yield from elements.edge(pair, facts, line, undirected=undirected)


def is_objects(file: InputFile) -> bool:
    keys = json_stream.first_keys(file)
    is_node = "id" in keys and bool(keys & {"name", "label", "title", "type", "text"})
    return is_node or any(keys.issuperset(ends) for ends in _ENDS)


def read_objects(file: InputFile, load: LoadState) -> Records:
    elements = Elements(file, load)
    for item, line in json_stream.objects(file):
        if _end_keys(item := _flat({**item}), load):
            ends = _take_ends(item, elements, line)
            yield from elements.edge(ends, storable_properties(item), line)
        else:
            yield elements.node(_take_id(item, None, load), storable_properties(item), line)
    elements.close()


def _items(given: Any) -> Iterator[Properties]:
    if isinstance(given, dict):
        return (_flat({"id": id_, **item}) for id_, item in given.items())
    return (_flat(item if isinstance(item, dict) else {"id": item}) for item in given or ())


def _flat(item: Properties) -> Properties:
    for key in _INNER:
        if isinstance(item.get(key), dict):
            inner = item.pop(key)
            # Cytoscape's other keys only say how to draw.
            item = inner if key == "data" and {"id", "source"} & set(inner) else inner | item
    return item


def _take_id(node: Properties, place: int | None, load: LoadState) -> Any:
    if (chosen := load.columns.get("id")) and chosen in node:
        load.columns_seen.add(column_key(chosen))
        return node.pop(chosen)
    for key in ("id", "key"):
        if key in node:
            return node.pop(key)
    # Where edges go by place, two nodes may well share a name.
    return place


def _end_keys(item: Properties, load: LoadState) -> tuple[str, str] | None:
    chosen = load.columns.get("source", "source"), load.columns.get("target", "target")
    return next((keys for keys in (chosen, *_ENDS) if keys[0] in item and keys[1] in item), None)


def _take_ends(edge: Properties, elements: Elements, line: int) -> list[Any]:
    if not (keys := _end_keys(edge, elements.load)):
        raise elements.file.error(f"an edge has no source and target: {str(edge)[:80]}.", line)
    elements.load.columns_seen.update(map(column_key, keys))
    ends = [edge.pop(key) for key in keys]
    return [end.get("id") if isinstance(end, dict) else end for end in ends]


DOCUMENT = Format("node-link JSON", is_document, read_documents)
OBJECTS = Format("JSON objects", is_objects, read_objects)
