"""The types of a graph's nodes and edges, and the channels that authority can flow along."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from whyrank.errors import UsageError, listed

DEFAULT_NODE_TYPE = "Node"
DEFAULT_EDGE_TYPE = "RELATED_TO"
# For the edges without a direction, where others of their type have one.
UNDIRECTED_ENDING = "_UNDIRECTED"
# A node type with more channels than this is wide: a node has only a few of them.
WIDE = 32
# Many a thing ends in -er or -or too, such as a paper, an order or a receptor.
_PEOPLE = (
    "person|people|human|user|member|patient|student|client|staff|expert|author|actor|director"
    "|editor|inventor|creator|contributor|investigator|professor|doctor|vendor|customer|supplier"
    "|(?:employ|train|attend)ee|[a-z]+(?:ian|ologist|tist)|(?:writ|research|develop|play|manag"
    "|engine|teach|review|own|sell|buy|work|speak|sing|produc)er"
)

Direction = Literal["forward", "backward"]


class SchemaEdge(NamedTuple):
    """A kind of edge: (source type, relationship type, target type)."""

    source: str
    type: str
    target: str

    def __str__(self) -> str:
        return ".".join(self)


class Channel(NamedTuple):
    """A schema edge in one direction. Each channel has its own transfer rate."""

    edge: SchemaEdge
    direction: Direction

    @property
    def giver(self) -> str:
        """The node type that authority leaves."""
        return self.edge.source if self.direction == "forward" else self.edge.target

    @property
    def receiver(self) -> str:
        return self.edge.target if self.direction == "forward" else self.edge.source

    def __str__(self) -> str:
        return f"{self.edge.type} {self.direction}"


@dataclass(frozen=True)
class Schema:
    """Node types and schema edges, both sorted, and the relationship types with no direction."""

    node_types: tuple[str, ...]
    edges: tuple[SchemaEdge, ...]
    symmetric: frozenset[str] = frozenset()

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        channels = []
        for edge in self.edges:
            channels.append(Channel(edge, "forward"))
            if not self.has_one_channel(edge):
                channels.append(Channel(edge, "backward"))
        return tuple(channels)

    @cached_property
    def channel_numbers(self) -> dict[Channel, int]:
        return {channel: number for number, channel in enumerate(self.channels)}

    @cached_property
    def givers(self) -> list[int]:
        """For each channel, the position of the node type that it leaves."""
        return self.type_codes(channel.giver for channel in self.channels)

    @cached_property
    def wide_types(self) -> list[int]:
        return [code for code, count in Counter(self.givers).items() if count > WIDE]

    def has_one_channel(self, edge: SchemaEdge) -> bool:
        """Whether the two ends cannot be told apart, and so share one rate and one degree."""
        return edge.type in self.symmetric and edge.source == edge.target

    def is_reverse(self, channel: Channel) -> bool:
        """Whether it runs against its edges, which it cannot where they have no direction."""
        return channel.direction == "backward" and channel.edge.type not in self.symmetric

    def edges_named(self, key: str) -> list[SchemaEdge]:
        """The schema edges of a relationship type, or the one written as `Source.TYPE.Target`."""
        return self._edges_by_name.get(key) or [
            edge
            for edge in self.edges
            if relationship_type(key) == edge.type or key.casefold() == str(edge).casefold()
        ]

    @cached_property
    def _edges_by_name(self) -> dict[str, list[SchemaEdge]]:
        named = defaultdict(list)
        for edge in self.edges:
            named[edge.type].append(edge)
            named[str(edge)].append(edge)
        return named

    def edge_ends(self, edge_counts: Iterable[int]) -> list[int]:
        """How many edges end at each node type, given the number of each schema edge."""
        ends = dict.fromkeys(self.node_types, 0)
        for edge, count in zip(self.edges, edge_counts, strict=True):
            ends[edge.source] += count
            ends[edge.target] += count
        return list(ends.values())

    def type_codes(self, names: Iterable[str]) -> list[int]:
        """The positions of node types, which may be given in any case."""
        exact = {name: code for code, name in enumerate(self.node_types)}
        folded = {name.casefold(): code for name, code in exact.items()}
        codes = []
        for name in names:
            if (code := exact.get(name, folded.get(name.casefold()))) is None:
                raise UsageError(
                    f"The graph has no node type {name!r}. Its types are {listed(self.node_types)}."
                )
            codes.append(code)
        return codes


class Allowed(NamedTuple):
    """The types that a graph may have. `name` is that of the file which says so."""

    name: str
    node_types: frozenset[str]
    edges: frozenset[SchemaEdge]
    symmetric: frozenset[str]


@lru_cache(maxsize=4096)
def node_type_name(name: str) -> str:
    """
    >>> node_type_name("Biological Process"), node_type_name("gene/protein")
    ('BiologicalProcess', 'GeneProtein')
    """
    return "".join(word[:1].upper() + word[1:] for word in re.split(r"[\W_]+", name)) or name


@lru_cache(maxsize=4096)
def relationship_type(name: str) -> str:
    """Spell a relationship type in UPPER_SNAKE.

    >>> relationship_type("interactsWith"), relationship_type("is part-of")
    ('INTERACTS_WITH', 'IS_PART_OF')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", unicodedata.normalize("NFKC", name).strip(" ."))
    return re.sub(r"[\s_-]+", "_", spaced).strip("_").upper() or DEFAULT_EDGE_TYPE


@lru_cache(maxsize=4096)
def nouns(node_type: str) -> tuple[str, str]:
    """What one node of a type is called in a sentence, and what several are.

    >>> [nouns(name)[1] for name in ("Paper", "BiologicalProcess", "Family", "Person", "GO")]
    ['papers', 'biological processes', 'families', 'people', 'GO nodes']
    """
    if not node_type[-1:].islower():
        return f"{node_type} node", f"{node_type} nodes"
    noun = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", node_type).lower()
    if noun == "person":
        return noun, "people"
    if re.search(r"[^aeiou]y$", noun):
        return noun, noun[:-1] + "ies"
    if re.search(r"(ss|us|x|ch|sh)$", noun):
        return noun, noun + "es"
    return noun, noun if noun.endswith("s") else noun + "s"


@lru_cache(maxsize=4096)
def is_people(node_type: str) -> bool:
    """Whether "who" may ask for it.

    >>> [name for name in ("Author", "Paper", "Employee", "Order", "Person") if is_people(name)]
    ['Author', 'Employee', 'Person']
    """
    noun = re.split(r"\s", nouns(node_type)[0].removesuffix(" node").lower())[-1].removesuffix("s")
    return bool(re.fullmatch(_PEOPLE, noun))
