"""What a graph's types, ids and names are called in Neo4j, for Cypher that a person reads."""

from collections.abc import Sequence

from whyrank.graph.quoting import readable_name


class CypherNames:
    """Those of a loaded graph. Before it is loaded, it has no `label`."""

    def __init__(self, label: str = "") -> None:
        self.label = label

    def labels(self, types: Sequence[str], *, is_start: bool = False) -> str:
        """A label expression. No edge leaves a loaded graph, so only a start needs its label."""
        own = "|".join(map(readable_name, types))
        if not (is_start and self.label):
            return own
        # Not with a colon, which Neo4j refuses in a clause that has a | between labels.
        return f"{f'({own})' if types[1:] else own}&{readable_name(self.label)}"

    def key(self, node_type: str) -> str | None:
        """The property that the type's ids come from, or None for element ids."""
        return "id"

    def id(self, node: str, types: Sequence[str]) -> str:
        return f"{node}.id"

    def name(self, node: str, types: Sequence[str]) -> str:
        return f"{node}.name"
