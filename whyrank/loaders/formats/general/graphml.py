"""GraphML from Gephi, yEd, APOC, TinkerPop, NetworkX and whyrank itself."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from whyrank.graph.records.batches import Layout, Properties
from whyrank.graph.records.records import EdgeRecord, NodeRecord, Records
from whyrank.graph.records.state import LoadState
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import numbers
from whyrank.graph.tables.column_types import is_descriptive
from whyrank.loaders.files import xml_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

_CONVERT: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "long", "integer"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
    "json": json.loads,
}
# Where each program keeps these, the most telling first. The rest stay as properties.
_NODE_TYPE = ("labelV", "labels", "type")
_NODE_NAME = ("name", "label", "title", "caption", "desc")
_EDGE_TYPE = ("labelE", "type", "label", "Edge Label", "interaction")
_EXACT = ("node_type", "node_name", "edge_type")
_SAMPLE = 1000


class _Key(NamedTuple):
    name: str
    kind: str
    owner: str
    default: str | None


def recognises(file: InputFile) -> bool:
    return file.head.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?graphml\b", file.head))


def read(file: InputFile, load: LoadState) -> Records:
    return _Reader(file, load).records()


class _Reader:
    def __init__(self, file: InputFile, load: LoadState) -> None:
        self.file, self.load, self.line = file, load, 0
        self.keys: dict[str, _Key] = {}
        self.is_ours = False
        self.undirected = bool(re.search(r"""edgedefault\s*=\s*["']undirected""", file.head))
        self.directions: dict[str, set[bool]] = defaultdict(set)
        self.sample: dict[str, list[Any]] = defaultdict(list)

    def records(self) -> Records:
        wanted = ("key", "data", "node", "edge", "hyperedge")
        found = xml_stream.records(self.file, self.load, lambda tag, _: _local(tag) in wanted)
        for element, line in found:
            self.line = line
            yield from self.element(element)
        layout = self.load.layout
        if not self.is_ours:
            layout.text_properties |= {
                k for k, seen in self.sample.items() if is_descriptive(k, seen)
            }
            layout.symmetric |= {kind for kind, ways in self.directions.items() if ways == {False}}

    def element(self, element: Element) -> Records:
        match _local(element.tag):
            case "key":
                self.key(element)
            case "data" if element.get("key") == "whyrank":
                about = json.loads(element.text or "{}")
                self.load.layout.include(Layout.from_dict(about.get("layout", {})))
                self.keys |= {key: self.keys[key]._replace(kind="json") for key in about["json"]}
                self.is_ours = True
            case "node":
                yield self.node(element)
                for graph in _children(element, "graph"):  # One of yEd's groups.
                    for inner in graph:
                        yield from self.element(inner)
            case "edge":
                yield self.edge(element)
            case "hyperedge":
                self.load.skip("hyperedges", self.file, self.line)

    def key(self, element: Element) -> None:
        id_, kind = element.get("id", ""), element.get("attr.type", "string").lower()
        default = next((child.text for child in _children(element, "default")), None)
        kind = "json" if element.get("attr.list") else kind
        if "yfiles.type" in element.attrib:
            kind = "graphics"
        self.keys[id_] = _Key(
            element.get("attr.name", id_), kind, element.get("for", "all"), default
        )

    def node(self, element: Element) -> NodeRecord:
        id_, (properties, exact) = self.required(element, "id"), self.data(element, "node")
        if self.is_ours:
            return NodeRecord(
                id_, exact.get("node_type"), exact.get("node_name"), properties, self.line
            )
        written = _take(properties, _NODE_TYPE) or element.get("labels", "")
        labels = written.strip(":").split(":") if written.startswith(":") else [written]
        name = _take(properties, _NODE_NAME[:2]) or _take(dict(properties), _NODE_NAME[2:])
        if len(labels) > 1:
            properties["labels"] = labels
        if "id" in properties:
            properties["source_id"] = properties.pop("id")
        for key, value in properties.items():
            if len(self.sample[key]) < _SAMPLE and key != "labels":
                self.sample[key].append(value)
        return NodeRecord(id_, labels[0] or None, name, properties, self.line)

    def edge(self, element: Element) -> EdgeRecord:
        ends = self.required(element, "source"), self.required(element, "target")
        properties, exact = self.data(element, "edge")
        kind = exact.get("edge_type") or relationship_type(
            _take(properties, _EDGE_TYPE) or element.get("label", "")
        )
        self.directions[kind].add(
            element.get("directed", str(not self.undirected)).lower() == "true"
        )
        given = properties.pop("probability", None)
        probability = (
            None if given is None else numbers.probability(str(given), self.file, self.line)
        )
        return EdgeRecord(*ends, kind, probability, properties, self.line)

    def data(self, element: Element, owner: str) -> tuple[Properties, dict[str, str]]:
        """The element's properties, and the type and name that our own exporter gave it."""
        texts = {i: key.default for i, key in self.keys.items() if key.owner in (owner, "all")}
        properties, exact = {}, {}
        for child in _children(element, "data"):
            texts[child.get("key", "")] = child.text
            drawn = (part.text for part in child.iter() if _local(part.tag).endswith("Label"))
            if label := next((text.strip() for text in drawn if text and text.strip()), None):
                properties["label" if owner == "node" else "caption"] = label
        for id_, text in texts.items():
            key = self.keys.get(id_, _Key(id_, "string", owner, None))
            text = text if self.is_ours else (text or "").strip()
            if text and self.is_ours and id_ in _EXACT:
                exact[id_] = text
            elif text and key.kind != "graphics":
                try:
                    properties[key.name] = _CONVERT.get(key.kind, str)(text)
                except ValueError:
                    problem = f"{key.name} is {text[:40]!r}, not {key.kind}."
                    raise self.file.error(problem, self.line) from None
        return properties, exact

    def required(self, element: Element, attribute: str) -> str:
        if not element.get(attribute):
            raise self.file.error(f"this <{element.tag}> has no {attribute}.", self.line)
        return element.attrib[attribute]


def _take(properties: Properties, keys: tuple[str, ...]) -> str:
    """Remove and return the first of these properties that is there."""
    return str(next((properties.pop(key) for key in keys if key in properties), ""))


def _children(element: Element, tag: str) -> Iterator[Element]:
    return (child for child in element if _local(child.tag) == tag)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


FORMAT = Format("GraphML", recognises, read)
