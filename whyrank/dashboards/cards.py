"""What a dashboard shows: its cards, with their Cypher. `neodash` and `grafana` lay them out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from whyrank.dashboards.examples import Examples
from whyrank.graph import quoting
from whyrank.graph.graph import Graph
from whyrank.graph.settings import is_ranking, made_by
from whyrank.queries.catalog import service_lookup
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.rows import WrittenProperty
from whyrank.queries.procedures import live
from whyrank.render.pictures.diagram import GREY, tint, type_colour

COLUMNS, ROWS = 24, 15
_NEIGHBOURS = 50
_NO_ANSWER = "The service does not answer. Is `whyrank serve` running where Neo4j can reach it?"
_SEE_ABOVE = "Nothing to show. See the note above, or else reload."
_NONE_ALIKE = "No other node of its type shares a neighbour with it, or else see the note above."


class Input(NamedTuple):
    """A value that the viewer types, or picks from `choices`."""

    name: str
    label: str
    value: str
    choices: Sequence[str] = ()


class Card(NamedTuple):
    """A query that only reads. `if_empty` stands in for no rows.

    A table's `columns` are its visible ones, with their relative widths. One that `is_clickable`
    also returns an `__id`, which a click on a name puts into the input `node`. A bar chart returns
    its `category` and a `count`. A graph has no RETURN, and ends with each `edge` to draw.
    """

    title: str
    kind: Literal["note", "table", "bar", "graph"]
    query: str
    width: int = COLUMNS // 2
    columns: Mapping[str, int] = {}
    if_empty: str = "Nothing yet."
    is_clickable: bool = False
    category: str = ""


class Section(NamedTuple):
    title: str
    inputs: list[Input]
    cards: list[Card]


class Dialect(NamedTuple):
    """How a program's queries read each input, as Cypher with `{}` for its name, and a score."""

    input: str
    choice: str
    is_encoded: bool
    score: str


@dataclass
class Board:
    """If the user has vouched for the `service`, it gets the read token whatever its address."""

    entry: Entry
    graph: Graph
    written: Sequence[WrittenProperty]
    service: str
    is_vouched: bool

    def sections(self, dialect: Dialect) -> list[Section]:
        examples = Examples(self.graph, self.written)
        ends = map(examples.reference, (examples.hub, examples.partner))
        search = [
            Input("query", "Search for", examples.query),
            Input("type", "Only this type", "", self.graph.schema.node_types),
            Input("node", "Explain this node", examples.reference(examples.result)),
        ]
        connect = list(map(Input, ("first", "second"), ("What connects", "and"), ends))
        return [
            Section("Search", search, self._search(dialect)),
            Section("Connections", connect, self._connections(dialect)),
            Section("Written scores", [], self._scores(dialect)),
            Section("The graph", [], self._overview()),
        ]

    def look(self, node: str) -> dict[str, str]:
        """Expressions for how a node is drawn, whatever other labels it has."""
        types = self.graph.schema.node_types
        colours = {kind: tint(type_colour(at), 0.5) for at, kind in enumerate(types)}
        kind = f"[own IN [labels({node})] | {self.entry.rendered('@type(own)')}][0]"
        colour = f"coalesce({quoting.literal(colours)}[{kind}], '{GREY}')"
        return {"name": self.entry.rendered(f"@name({node})"), "type": kind, "colour": colour}

    def _search(self, dialect: Dialect) -> list[Card]:
        query, node = dialect.input.format("query"), dialect.input.format("node")
        asked = {"q": query, "type": dialect.choice.format("type")}
        found = self._asking("search", asked | {"k": str(ROWS)}, dialect)
        why = self._asking("explain", asked | {"node": node, "k": "6"}, dialect)
        shares = (
            "WITH row WHERE row.by IS NOT NULL\n"
            "RETURN row.by AS by, @cell(share) AS share, @cell(why) AS why\n"
            "ORDER BY by, toFloat(row.contribution) DESC"
        )
        around = (
            "MATCH (node)-[edge]-(:@graph)\n"
            "WHERE elementId(node) = row.element AND @in_graph(edge)\n"
            f"WITH edge ORDER BY coalesce(@probability(edge), 1.0) DESC LIMIT {_NEIGHBOURS}"
        )
        around = self._asking("node", {"id": node, "k": "1"}, dialect) + self._cypher(around)
        alike = self._asking("similar", {"node": node, "k": str(ROWS)}, dialect)
        return [
            self._note("How the query was read", found, 14),
            self._note("The node", why, 10),
            self._ranking("Results: click a name to see why", found, dialect, 14),
            Card(
                "Why", "table", why + self._cypher(shares), 10,
                {"by": 2, "share": 2, "why": 10}, _SEE_ABOVE,
            ),
            self._ranking("Similar nodes", alike, dialect, 14)._replace(if_empty=_NONE_ALIKE),
            Card("Neighbourhood", "graph", around, 10, if_empty=_SEE_ABOVE),
        ]  # fmt: skip

    def _connections(self, dialect: Dialect) -> list[Card]:
        ends = {"node": f"[{dialect.input.format('first')}, {dialect.input.format('second')}]"}
        picks = self._asking("diverse", ends | {"k": "10"}, dialect)
        edges = picks + self._cypher(
            "MATCH (one)-[edge]-(other) WHERE elementId(one) = row.one\n"
            "  AND elementId(other) = row.other AND type(edge) = @cell(relationship)\n"
            "WITH DISTINCT edge"
        )
        return [
            self._note("The two nodes", picks, COLUMNS),
            self._ranking("What connects them", picks, dialect, 14),
            Card("Their paths", "graph", edges, 10, if_empty=_SEE_ABOVE),
        ]

    def _scores(self, dialect: Dialect) -> list[Card]:
        # An earlier release's records do not have it.
        about = quoting.literal({each["name"]: made_by(each["settings"]) for each in self.written})
        records = (
            "MATCH (p:_WhyrankProperty {graph: @graph_name})\n"
            "WITH p, duration.inSeconds(datetime(p.written_at), datetime()).minutes AS minutes\n"
            "RETURN p.name AS property, coalesce(p.about, <about>[p.name], '') AS query,\n"
            "  toFloat(p.nodes) AS nodes,\n"
            "  CASE WHEN minutes < 120 THEN minutes + ' min' WHEN minutes < 2880\n"
            "    THEN minutes / 60 + ' hours' ELSE minutes / 1440 + ' days' END AS age\n"
            "ORDER BY property"
        )
        states = self._asking("scores", {}, dialect) + self._cypher(
            "RETURN coalesce(@cell(property), '') AS property,\n"
            "  coalesce(row.state, @cell(note)) AS state"
        )
        cards = [
            Card(
                "Queries and ages", "table", self._cypher(records, about=about), 14,
                {"property": 3, "query": 7, "nodes": 2, "age": 2}, "No scores are written yet.",
            ),
            Card("Up to date?", "table", states, 10, {"property": 3, "state": 5}, _NO_ANSWER),
        ]  # fmt: skip
        for each in self.written:
            if is_ranking(each["settings"]):
                cards += self._of_ranking(each["name"], dialect)
            elif each["settings"]["method"] != "patterns":
                cards.append(self._of_groups(each["name"]))
        return cards

    def _of_ranking(self, name: str, dialect: Dialect) -> list[Card]:
        scored = "MATCH (@member(node)) WHERE node.<p> > 0\nWITH node, toFloat(node.<p>) AS score"
        top = (
            f"{scored} ORDER BY score DESC LIMIT {ROWS}\nWITH node, score, labels(node) AS own\n"
            f"RETURN @name(node) AS name, @type(own) AS type, {dialect.score} AS score,\n"
            "  @id(node) AS __id"
        )
        spread = (
            f"{scored}\nWITH floor(log10(score)) AS power, count(*) AS nodes ORDER BY power\n"
            "RETURN '1e' + toString(toInteger(power)) AS score, toFloat(nodes) AS count"
        )
        top, spread = (self._cypher(q, p=quoting.readable_name(name)) for q in (top, spread))
        columns = {"name": 6, "type": 2, "score": 2}
        return [
            Card(f"Top by {name}", "table", top, columns=columns, is_clickable=True),
            Card(f"Distribution of {name}", "bar", spread, category="score"),
        ]

    def _of_groups(self, name: str) -> Card:
        sizes = (
            "MATCH (@member(node)) WHERE node.<p> IS NOT NULL\n"
            f"WITH node.<p> AS number, count(*) AS nodes ORDER BY nodes DESC LIMIT {2 * ROWS}\n"
            "RETURN 'group ' + toString(number) AS group, toFloat(nodes) AS count"
        )
        sizes = self._cypher(sizes, p=quoting.readable_name(name))
        return Card(f"Sizes of the groups in {name}", "bar", sizes, COLUMNS, category="group")

    def _overview(self) -> list[Card]:
        types = (
            "MATCH (@member(node)) WITH labels(node) AS own, count(*) AS nodes\n"
            "RETURN @type(own) AS type, toFloat(sum(nodes)) AS count ORDER BY count DESC"
        )
        degrees = (
            "MATCH (@member(node))\n"
            "WITH COUNT { (node)-[edge]-() WHERE @in_graph(edge) } AS degree\n"
            "WITH CASE degree WHEN 0 THEN 0.0 ELSE 2 ^ floor(log(degree + 0.5) / log(2)) END\n"
            "     AS least, count(*) AS nodes ORDER BY least\n"
            "RETURN toString(toInteger(least)) + '+' AS degree, toFloat(nodes) AS count"
        )
        return [
            Card("Nodes by type", "bar", self._cypher(types), category="type"),
            Card("Degree distribution", "bar", self._cypher(degrees), category="degree"),
        ]

    def _note(self, title: str, asking: str, width: int) -> Card:
        """The service always sends a first row, so no rows mean that it was not reached."""
        text = (
            "WITH row LIMIT 1\n"
            "RETURN trim(coalesce(@cell(reading), '') + ' ' + coalesce(@cell(note), '')) AS note"
        )
        return Card(title, "note", asking + self._cypher(text), width, {"note": 1}, _NO_ANSWER)

    def _ranking(self, title: str, asking: str, dialect: Dialect, width: int) -> Card:
        text = (
            "WITH row, toFloat(row.score) AS score WHERE row.rank IS NOT NULL\n"
            "RETURN toFloat(row.rank) AS rank, @cell(name) AS name, @cell(type) AS type,\n"
            f"  {dialect.score} AS score, coalesce(@cell(why), '') AS why, @cell(id) AS __id\n"
            "ORDER BY rank"
        )
        columns = {"rank": 1, "name": 5, "type": 2, "score": 2, "why": 10}
        query = asking + self._cypher(text)
        return Card(title, "table", query, width, columns, _SEE_ABOVE, is_clickable=True)

    def _asking(self, route: str, asked: Mapping[str, str], dialect: Dialect) -> str:
        is_other = self.is_vouched and self.service != service_lookup.USUAL_ADDRESS
        token = service_lookup.NEWEST_TOKEN if is_other else "''"
        asked = {**asked, "refusal": "'note'"}
        text = live.request(route, asked, "<address>", token, is_encoded=dialect.is_encoded)
        return self._cypher(text, address=quoting.literal(self.service)) + "\n"

    def _cypher(self, template: str, /, **names: str) -> str:
        """Each `<name>` goes in last, so that nothing in it is taken for part of the query."""
        parts = re.split(r"<(\w+)>", live.with_cells(template))
        parts[::2] = map(self.entry.rendered, parts[::2])
        parts[1::2] = map(names.__getitem__, parts[1::2])
        return "".join(parts)


def placed(sizes: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The x and y of boxes with these widths and heights, from left to right and then down.

    >>> placed([(12, 2), (12, 3), (24, 1)])
    [(0, 0), (12, 0), (0, 3)]
    """
    places, x, top, bottom = [], 0, 0, 0
    for width, height in sizes:
        if x + width > COLUMNS:
            x, top = 0, bottom
        places.append((x, top))
        x, bottom = x + width, max(bottom, top + height)
    return places
