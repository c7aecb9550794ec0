"""GraphML from Gephi, yEd, APOC, TinkerPop, NetworkX, LightRAG and whyrank itself."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from whyrank.graph.records.batches import Layout, Properties
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import DEFAULT_EDGE_TYPE
from whyrank.graph.tables import numbers
from whyrank.loaders.files import xml_stream
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.xml_stream import children, local
from whyrank.loaders.formats.elements import EDGE_TYPE, Elements, storable
from whyrank.loaders.formats.format import Format

CONVERT: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "long", "integer"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
    "json": json.loads,
}
_EXACT = ("node_type", "node_name", "edge_type")
# LightRAG joins the descriptions that it has of one thing with this.
_SEPARATOR = "<SEP>"


class _Key(NamedTuple):
    name: str
    kind: str
    owner: str
    default: str | None


def read(file: InputFile, load: LoadState) -> Records:
    return _Reader(file, load).records()


class _Reader:
    def __init__(self, file: InputFile, load: LoadState) -> None:
        self.file, self.load, self.line = file, load, 0
        self.keys: dict[str, _Key] = {}
        self.is_ours = False
        self.elements = Elements(file, load, EDGE_TYPE)

    def records(self) -> Records:
        wanted, undirected = ("key", "data", "node", "edge", "hyperedge"), False
        for element, line in xml_stream.records(self.file, self.load, wanted, ["graph"]):
            self.line = line
            if local(element.tag) == "graph":
                undirected = _is_undirected(element, False)
            else:
                yield from self.element(element, undirected)
        if not self.is_ours:
            self.elements.close()

    def element(self, element: Element, undirected: bool, parent: str = "") -> Records:
        match local(element.tag):
            case "key":
                self.key(element)
            case "data" if element.get("key") == "whyrank":
                about = json.loads(element.text or "{}")
                self.load.adopt(Layout.from_dict(about.get("layout", {})))
                self.keys |= {key: self.keys[key]._replace(kind="json") for key in about["json"]}
                self.is_ours = True
            case "node":
                yield self.node(element, parent)
                parent = element.attrib["id"]
            case "edge":
                yield from self.edge(element, undirected)
            case "hyperedge":
                self.load.skip("hyperedges", self.file, self.line)
        for graph in children(element, "graph"):  # Such as one of yEd's groups.
            self.load.reading(self.file).remark = "A nested node has its group as `parent_id`."
            for inner in graph:
                yield from self.element(inner, _is_undirected(graph, undirected), parent)

    def key(self, element: Element) -> None:
        id_, kind = element.get("id", ""), element.get("attr.type", "string").lower()
        default = next((child.text for child in children(element, "default")), None)
        kind = "json" if element.get("attr.list") else kind
        if "yfiles.type" in element.attrib:
            kind = "graphics"
        self.keys[id_] = _Key(
            element.get("attr.name", id_), kind, element.get("for", "all"), default
        )

    def node(self, element: Element, parent: str) -> NodeRecord:
        id_, (properties, exact) = self.required(element, "id"), self.data(element, "node")
        if self.is_ours:
            return NodeRecord(
                id_, exact.get("node_type"), exact.get("node_name"), properties, self.line
            )
        if parent:
            properties["parent_id"] = parent
        node = self.elements.node(id_, properties, self.line, element.get("labels", ""))
        # Early versions of LightRAG put quotes around ids and types.
        if node.type and node.type[0] == node.type[-1] == '"':
            return node._replace(type=node.type.strip('"'), name=node.name or id_.strip('"'))
        return node

    def edge(self, element: Element, undirected: bool) -> Records:
        ends = self.required(element, "source"), self.required(element, "target")
        properties, exact = self.data(element, "edge")
        if self.is_ours:
            given = str(properties.pop("probability", ""))
            chance = numbers.optional_probability(given, self.file, self.line)
            kind = exact.get("edge_type", DEFAULT_EDGE_TYPE)
            return iter([EdgeRecord(*ends, kind, chance, properties, self.line)])
        if own := element.get("directed", "").strip():
            undirected = not CONVERT["boolean"](own)
        label = element.get("label", "")
        return self.elements.edge(ends, properties, self.line, undirected=undirected, label=label)

    def data(self, element: Element, owner: str) -> tuple[Properties, dict[str, str]]:
        """The element's properties, and the type and name that our own exporter gave it."""
        texts = {i: key.default for i, key in self.keys.items() if key.owner in (owner, "all")}
        properties, exact = {}, {}
        for child in children(element, "data"):
            texts[child.get("key", "")] = child.text
            drawn = (part.text for part in child.iter() if local(part.tag).endswith("Label"))
            if label := next((text.strip() for text in drawn if text and text.strip()), None):
                properties["label" if owner == "node" else "caption"] = label
        for id_, text in texts.items():
            key = self.keys.get(id_, _Key(id_, "string", owner, None))
            text = text if self.is_ours else (text or "").strip().replace(_SEPARATOR, "\n")
            if text and self.is_ours and id_ in _EXACT:
                exact[id_] = text
            elif text and key.kind != "graphics":
                try:
                    value = CONVERT.get(key.kind, str)(text)
                    properties[key.name] = value if self.is_ours else storable(value)
                except ValueError:
                    problem = f"{key.name} is {text[:40]!r}, not {key.kind}."
                    raise self.file.error(problem, self.line) from None
        return properties, exact

    def required(self, element: Element, attribute: str) -> str:
        if not element.get(attribute):
            raise self.file.error(f"this <{element.tag}> has no {attribute}.", self.line)
        return element.attrib[attribute]


def _is_undirected(graph: Element, otherwise: bool) -> bool:
    given = graph.get("edgedefault", "").strip().lower()
    return given == "undirected" if given else otherwise


FORMAT = Format("GraphML", lambda file: xml_stream.root_tag(file) == "graphml", read)
