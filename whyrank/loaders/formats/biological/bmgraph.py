"""Biomine's BMGraph. A node's id is its whole token, and `goodness` becomes `probability`."""

import json
import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from whyrank.graph.records.batches import Layout, Properties
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import relationship_type
from whyrank.graph.tables import numbers
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

SYMMETRIC = frozenset({
    "is_related_to", "interacts_with", "is_homologous_to", "functionally_associated_to",
    "has_synonym", "overlaps",
})  # fmt: skip
FORWARD_OF = {
    "referred_by": "refers_to",
    "coded_by": "codes_for",
    "has_parent": "has_child",
    "contained_by": "contains",
    "affected_by": "affects",
    "has_member": "belongs_to",
    "is_variant_of": "has_variant",
    "is_function_of": "has_function",
    "subsumed_by": "subsumes",
    "targeted_by": "targets",
    "is_location_of": "is_located_in",
    "has_part": "is_part_of",
    "has_participant": "participates_in",
    "resolved_from": "resolves_to",
    "names": "has_name",
}
# The format defines these as whole-string replacements, in this order.
_ESCAPES = (("+", " "), ("%2B", "+"), ("\\n", "\n"), ("\\t", " "), ("\\\\", "\\"))
Attributes = dict[str, str]

_NAME_KEYS = ("name", "label", "ShortName", "shortname", "PrimaryName", "primaryname", "alias")
_NUMERIC = {"reliability": float, "relevance": float, "rarity": float, "degree": int}
_NODE = r"[^\W\d_][^\s_,;]*_\S+"
_RECORD = re.compile(rf"{_NODE}(\s+{_NODE}(\s+\S+(\s+(\S+=\S*|[\d.eE+-]+))*)?)?")
_SPECIAL = re.compile(r"#\s*_(attributes|symmetric|reverse|group|canvas|database|whyrank)\s")


def unescape(text: str) -> str:
    for written, meant in _ESCAPES:
        text = text.replace(written, meant)
    return text


def escape(text: str) -> str:
    """Not all text survives: the format has no way to write a tab, or a literal %2B."""
    text = text.replace("\\", "\\\\").replace("+", "%2B").replace("\n", "\\n")
    return re.sub(r"[\s\x00-\x1f\ufeff]", "+", unicodedata.normalize("NFC", text))


@dataclass
class LinkNames:
    """The symmetric and reverse link names in force at one point of a file."""

    symmetric: set[str] = field(default_factory=lambda: set(SYMMETRIC))
    forward_of: dict[str, str] = field(default_factory=lambda: dict(FORWARD_OF))

    def declare(self, forward: str, reverse: str) -> None:
        """Define a pair of names, or with equal names a symmetric one."""
        self.symmetric -= {forward, reverse}
        self.forward_of.pop(forward, None)
        if forward == reverse:
            self.symmetric.add(forward)
        else:
            self.forward_of[reverse] = forward

    def normalise(self, source: str, target: str, link: str) -> tuple[str, str, str]:
        """An edge in its forward form.

        >>> LinkNames().normalise("B", "A", "coded_by"), LinkNames().normalise("B", "A", "-has")
        (('A', 'B', 'codes_for'), ('A', 'B', 'has'))
        """
        name = link.lstrip("-")
        is_reversed = (len(link) - len(name)) % 2 == 1
        if name in self.symmetric:
            is_reversed = source > target
        elif name in self.forward_of:
            name, is_reversed = self.forward_of[name], not is_reversed
        name = "" if name in ("+", "=") else name
        return (target, source, name) if is_reversed else (source, target, name)


def is_marked(file: InputFile) -> bool:
    return ".bmg" in file.name.lower() or any(map(_SPECIAL.match, file.head.splitlines()[:200]))


def recognises(file: InputFile) -> bool:
    lines = [line.strip() for line in file.head.splitlines()]
    records = [line for line in lines if line and line[0] not in "#%"][:20]
    return is_marked(file) or (bool(records) and all(map(_RECORD.fullmatch, records)))


def read(file: InputFile, load: LoadState) -> Records:
    return _Reader(file, load).records()


class _Reader:
    """Edges stream out as they are read. Nodes follow, once all their attributes are known."""

    def __init__(self, file: InputFile, load: LoadState) -> None:
        self.file = file
        self.load = load
        self.line = 0
        self.links = LinkNames()
        self.nodes: dict[str, Attributes] = {}
        self.groups: dict[str, list[str]] = {}
        self.group_of: dict[str, str] = {}
        self.special: dict[str, None] = {}
        self.exact_layout: Layout | None = None
        self.exact_nodes: dict[str, NodeRecord] = {}
        self.exact_edge: tuple[Any, ...] | None = None
        # `_edge` lines follow the edges that they amend, so they are read ahead.
        self.amendments: dict[tuple[str, str, str], Attributes] = defaultdict(dict)
        self.unamended: dict[tuple[str, str, str], int] = {}

    def records(self) -> Records:
        self.read_amendments()
        for self.line, text in enumerate(self.file.lines(), 1):  # noqa: B020
            fields = _fields(text)
            if not fields or fields[0][0] == "%":
                continue
            if fields[:2] == ["#", "_whyrank"]:
                self.exact(text)
            elif fields[0][0] == "#":
                self.comment(_fields(text.lstrip()[1:]))
            elif len(fields) == 1:
                self.special |= dict.fromkeys(self.mention(fields[0]))
            else:
                yield from self.edges(fields)
        for line in self.unamended.values():
            self.load.skip("_edge lines that amend no edge", self.file, line)
        for member in list(self.group_of):
            self.ungroup(member)
        yield from self.node_records()

    def read_amendments(self) -> None:
        links = LinkNames()
        for self.line, text in enumerate(self.file.lines(announce=False), 1):  # noqa: B020
            match _fields(text.lstrip()[1:]) if text.lstrip().startswith("#") else None:
                case ["_symmetric", name]:
                    links.declare(name, name)
                case ["_reverse", forward, reverse]:
                    links.declare(forward, reverse)
                case ["_edge", source, target, link, *pairs]:
                    edge = links.normalise(source, target, link)
                    self.amendments[edge] |= self.attributes(pairs)
                    self.unamended.setdefault(edge, self.line)

    def comment(self, fields: list[str]) -> None:
        match fields:
            case ["_attributes", node, *pairs]:
                self.declare(node).update(self.attributes(pairs))
            case ["_symmetric", name]:
                self.links.declare(name, name)
            case ["_reverse", forward, reverse]:
                self.links.declare(forward, reverse)
            case ["_group", group, count, node_type, members]:
                self.group(group, count, node_type, members)
            case ["_group", joined] if joined.count(":") >= 3:
                self.group(*joined.split(":", 3))
            case ["_database", *origin] if origin:
                self.load.credit(" ".join(origin[:2]))
            case ["_attributes" | "_symmetric" | "_reverse" | "_group" as kind, *_]:
                raise self.file.error(
                    f"this {kind} line has the wrong number of fields.", self.line
                )

    def group(self, group: str, count: str, node_type: str, ids: str) -> None:
        members = [f"{node_type}_{id_}" for id_ in ids.split(",")]
        if count != str(len(members)):
            raise self.file.error(f"{group} has {len(members)} members, not {count}.", self.line)
        if group in self.group_of:
            raise self.file.error(f"{group} is a member, so it cannot be a group.", self.line)
        if group in self.groups or any(member in self.nodes for member in members):
            self.load.skip("groups defined twice or too late", self.file, self.line, group)
            return
        for node in (group, *members):
            self.declare(node)
        self.groups[group] = members
        self.group_of |= dict.fromkeys(members, group)

    def ungroup(self, member: str) -> None:
        group = self.group_of.pop(member)
        self.groups[group].remove(member)
        self.nodes[member] |= self.nodes[group]

    def declare(self, token: str) -> Attributes:
        if token not in self.nodes:
            node_type, _, id_ = token.partition("_")
            if not (id_ and node_type[:1].isalpha()):
                raise self.file.error(f"{token!r} is not a node; expected Type_id.", self.line)
            self.nodes[token] = {}
        return self.nodes[token]

    def mention(self, token: str) -> list[str]:
        """The nodes that a token stands for in an edge or a special-node line."""
        self.declare(token)
        if token in self.group_of:
            self.ungroup(token)
        return self.groups.get(token, [token])

    def edges(self, fields: list[str]) -> Records:
        link = fields[2] if len(fields) > 2 else ""
        pairs = fields[3:]
        if pairs and "=" not in pairs[0]:  # Biomine's bulk dumps give a bare number.
            pairs[0] = f"goodness={pairs[0]}"
        written = self.links.normalise(fields[0], fields[1], link)
        given = self.attributes(pairs) | self.amendment(written)
        sources, targets = self.mention(written[0]), self.mention(written[1])
        exact, self.exact_edge = self.exact_edge, None
        kind = exact[0] if exact else relationship_type(written[2])
        if written[2] in self.links.symmetric:
            self.load.layout.symmetric.add(kind)
        for source in sources:
            for target in targets:
                attributes = (
                    self.amendment(self.links.normalise(source, target, written[2])) | given
                )
                goodness, probability = attributes.pop("goodness", None), None
                if goodness is not None:
                    # `1e+0` has just been unescaped to `1e 0`.
                    goodness = goodness.replace(" ", "+")
                    probability = numbers.probability(goodness, self.file, self.line)
                ends = self.id_of(source), self.id_of(target)
                properties = exact[1] if exact else edge_properties(attributes)
                yield EdgeRecord(*ends, kind, probability, properties, self.line)

    def amendment(self, edge: tuple[str, str, str]) -> Attributes:
        self.unamended.pop(edge, None)
        return self.amendments.get(edge, {})

    def attributes(self, pairs: list[str]) -> Attributes:
        attributes = {}
        for pair in pairs:
            key, _, value = pair.partition("=")
            if not (key and value):
                raise self.file.error(f"{pair!r} is not key=value. Write a space as +.", self.line)
            attributes[unescape(key)] = unescape(value)
        return attributes

    def exact(self, text: str) -> None:
        """A `# _whyrank` comment gives what our exporter could not spell in BMGraph itself."""
        try:
            match text.split(maxsplit=3)[2:]:
                case ["layout", values]:
                    self.exact_layout = Layout.from_dict(json.loads(values))
                case ["node", rest]:
                    token, values = rest.split(maxsplit=1)
                    self.exact_nodes[token] = NodeRecord(*json.loads(values))
                case ["edge", values]:
                    self.exact_edge = tuple(json.loads(values))
        except (ValueError, TypeError, AttributeError):
            raise self.file.error("this _whyrank comment is damaged.", self.line) from None

    def id_of(self, token: str) -> str:
        return self.exact_nodes[token].id if token in self.exact_nodes else token

    def node_records(self) -> Records:
        for token, attributes in self.nodes.items():
            if token not in self.groups:
                yield self.exact_nodes.get(token) or node_record(token, attributes)
                if "queryset" in attributes:
                    self.special[token] = None
        text = {*_NAME_KEYS, "accession", "description"} - {"name"}
        own = Layout(text_properties=text, query_nodes=list(map(self.id_of, self.special)))
        self.load.adopt(self.exact_layout or own)


def node_record(token: str, attributes: Attributes) -> NodeRecord:
    node_type, _, id_ = token.partition("_")
    properties = {"accession": id_.partition(":")[2] or id_} | _typed(attributes, reserved="id")
    properties.pop("name", None)
    return NodeRecord(token, node_type, _caption(attributes) or properties["accession"], properties)


def edge_properties(attributes: Attributes) -> Properties:
    return _typed(attributes, reserved="probability")


def _fields(text: str) -> list[str]:
    # str.split would also split at a no-break space inside a name.
    return text.split() if text.isascii() else re.findall(r"[^ \t\f\n]+", text.strip())


def _caption(attributes: Attributes) -> str | None:
    names = [attributes[key] for key in _NAME_KEYS if key in attributes]
    # Biomine shortens labels to fit its pictures.
    whole = [name for name in names if not name.endswith(".") and "..." not in name]
    return attributes.get("name") or next(iter(whole or names), None)


def _typed(attributes: Attributes, reserved: str) -> Properties:
    properties: Properties = {}
    for key, value in attributes.items():
        properties[f"source_{key}" if key == reserved else key] = value
        if key in _NUMERIC and len(value) < 19:
            with suppress(ValueError):
                properties[key] = _NUMERIC[key](value)
    return properties


FORMAT = Format("BMGraph", recognises, read, later_edge_wins=True)
