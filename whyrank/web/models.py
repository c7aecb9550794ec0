"""The API's requests and responses. Responses have the keys of each result's `to_dict`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from whyrank.graph.request import Method, SearchOptions, SearchRequest
from whyrank.graph.text.reading import Match
from whyrank.limits import (
    SERVED_BUDGET,
    SERVED_DAMPING,
    SERVED_ENDS,
    SERVED_NODES,
    SERVED_PICKS,
    SERVED_TEXT,
    check_served_picks,
)

MAX_OFFSET = 10_000
MAX_RESULTS, MAX_KEY = 1000, 50_000

Text = Annotated[str, Field(max_length=SERVED_TEXT)]
Texts = Annotated[list[Text], Field(max_length=SERVED_NODES)]
Conditions = Annotated[list[Text], Field(max_length=20)]
Token = Annotated[str | None, Field(description="The read token, where no header can be sent.")]
Escape = Annotated[
    Literal["none", "percent", "spreadsheet"],
    Field(
        description="For CSV. `spreadsheet` guards formulas. `none` is exact, and the default for "
        "LOAD CSV. `percent` spells %, quotes, backslashes and line breaks as in a URL, so that "
        "LOAD CSV reads them on any server."
    ),
]
_FORM = "The answer's form. `cypher` is rows for the live procedures, whose columns may change."
Format = Annotated[Literal["json", "csv", "cypher"], Field(description=_FORM)]
PlainFormat = Annotated[Literal["json", "cypher"], Field(description=_FORM)]
DrawnFormat = Annotated[
    Literal["json", "csv", "svg", "png", "pdf", "cypher"], Field(description=_FORM)
]
Count = Annotated[int, Field(ge=1, description="How many results to return.")]
Types = Annotated[Texts, Field(description="Only return nodes of these types.")]
PROFILE = "The named set of rates, marks and routes to use."
Profile = Annotated[Text | None, Field(description=PROFILE)]
SearchMethod = Annotated[Method, Field(description="How to read the query, and score the nodes.")]


class Formatted(BaseModel):
    format: Format = "json"
    escape: Escape = "spreadsheet"


class Listing(BaseModel):
    where: Conditions = Field([], description="Only return nodes that meet these: `year >= 2015`.")
    show: Conditions = Field([], description="Properties to return beside each node.")
    k: Count = Field(10, le=MAX_RESULTS)
    diverse: bool = Field(False, description="Leave out near-copies of results.")
    repulsion: float = Field(1.0, description="How strongly diverse picks keep apart.")
    profile: Profile = None


class Searching(Listing):
    q: Text = Field(
        "",
        description='Words, a name, a list with commas, or a question, with "phrases" and -words.',
        examples=["olap"],
    )
    seed: Texts = Field([], description="Nodes to start from.")
    type: Types = []
    offset: int = Field(0, ge=0, le=MAX_OFFSET, description="How many of the best to pass over.")
    match: Match | None = Field(
        None,
        description="Be near all parts and seeds, or add their scores. "
        "By default all for a list, and any for seeds.",
    )
    damping: float | None = Field(
        None,
        le=SERVED_DAMPING,
        description="The part of its authority that a node can pass on. "
        "By default 0.85 for seeds, a question, one word or a subject, and otherwise less.",
    )
    tolerance: float | None = Field(None, description="The most L1 error of all scores.")
    via: Text | None = Field(
        None, description="Follow only such walks, to their ends: `ACTED_IN/^DIRECTED`."
    )
    not_through: Texts = Field([], description="Nodes that pass no authority on.")
    hide_seeds: bool = Field(False, description="Leave out the seeds, and nodes that `q` names.")
    among: list[Text] = Field([], max_length=MAX_RESULTS, description="Only rank these nodes.")
    specificity: float | None = Field(
        None, description="From 0 to 1: discount what is near everything."
    )
    reading: int = Field(1, ge=1, description="Which of the readings of `q` to take.")
    near: bool = Field(False, description="For half a word or a slip, take the nearest.")
    rates: str | None = Field(
        None,
        max_length=MAX_KEY,
        description="The `rates_key` of an unsaved feedback: its rates, and its query's marks.",
    )

    def request(self, method: Method) -> SearchRequest:
        options: Any = self.model_dump(include=set(SearchOptions.__annotations__))
        options |= {"types": self.type, "method": method, "among": self.among or None}
        check_served_picks(self.diverse, self.offset + self.k)
        return SearchRequest.of(self.q, self.seed, **options)


class Marked(Searching):
    relevant: Texts = Field([], description="Ids to count as marked relevant, without saving.")
    irrelevant: Texts = Field([], description="The same, as irrelevant.")
    unmarked: Texts = Field([], description="Ids whose saved marks for this query do not count.")

    @property
    def has_marks(self) -> bool:
        return bool(self.relevant or self.irrelevant or self.unmarked)


class SearchQuery(Marked, Formatted):
    token: Token = None
    method: SearchMethod = "auto"
    details: bool = Field(
        False, description="Add to each result its facts, a snippet, its reason and its parts."
    )


class PatternQuery(Searching):
    token: Token = None


class Pictured(BaseModel):
    picture: bool = Field(False, description="Add the picture, as shapes to paint.")
    width: int | None = Field(None, ge=200, le=10_000, description="The room for those shapes.")


class ExplainQuery(Marked, Pictured):
    token: Token = None
    brief: bool = Field(
        False, description="Leave out the edges, the settings and the parts' lists."
    )
    node: Text = Field(description="The node to explain: an id, or else a name.")
    method: SearchMethod = "auto"
    versus: Text | None = Field(None, description="Compare with this node, by part and by route.")
    radius: int | None = Field(
        None, ge=1, le=6, description="The longest path, in edges. By default, as the routes need."
    )
    k: int = Field(5, ge=1, le=100, description="How many routes, sources and paths.")
    format: DrawnFormat = "json"
    escape: Escape = "spreadsheet"


class FeedbackRequest(Searching):
    relevant: Texts = Field([], description="Results that you want more of.")
    irrelevant: Texts = Field([], description="Results that you want less of.")
    method: Literal["gradient", "structure", "content", "both"] = Field(
        "gradient", description="How to learn. Only `gradient` uses `irrelevant`."
    )
    search_method: SearchMethod = "auto"
    k: Count = Field(10, le=100)
    save: bool = Field(
        False, description="Keep the marks and the rates in the profile. It takes the full token."
    )


class Changing(BaseModel):
    version: int | None = Field(None, description="Refuse if the profile is no longer at this one.")


class SaveRequest(Marked, Changing):
    replace: bool = Field(
        False, description="Allow overwriting the default profile, or one other than `profile`."
    )


class UnmarkRequest(Changing):
    query: Text | None = Field(None, description="The marked query: its words, or its `key`.")
    node: Texts = Field([], description="The nodes whose marks to take back.")


class RestoreRequest(Changing):
    restore: int = Field(ge=1, le=1 << 31, description="The version to go back to.")


class SimilarQuery(Listing, Formatted):
    node: Annotated[str, Field(max_length=MAX_KEY)] = Field(description="An id, or else a name.")
    token: Token = None
    details: bool = Field(
        False, description="Add to each result its facts, or to each route a clause."
    )

    def options(self) -> dict[str, Any]:
        """The library's keywords."""
        check_served_picks(self.diverse, self.k)
        return self.model_dump(include=Listing.model_fields.keys() - {"profile"})


class RecommendQuery(SimilarQuery):
    relationship: Text = Field(description="The type of the edges to recommend.")
    reverse: bool | None = Field(
        None,
        description="List sources of edges to the node. By default only if it can be no source.",
    )
    type: Types = []

    def options(self) -> dict[str, Any]:
        own = {"relationship": self.relationship, "reverse": self.reverse, "types": self.type}
        return super().options() | own


class SimilarExplainQuery(SimilarQuery):
    result: Annotated[str, Field(max_length=MAX_KEY)] = Field(
        description="The node to explain. It has a `rank` if it is among the best `k`."
    )
    entries: int = Field(5, ge=1, le=100, description="How many routes, sources and paths.")


class RecommendExplainQuery(SimilarExplainQuery, RecommendQuery):
    pass


class RoutesQuery(Formatted):
    relationship: Text = Field(description="The type of the edges to predict.")
    profile: Profile = None
    token: Token = None


class Connecting(Pictured):
    node: Annotated[list[Text], Field(max_length=SERVED_ENDS)] = Field(
        [], description="The query nodes."
    )
    sets: Annotated[
        list[Annotated[str, Field(max_length=MAX_KEY)]], Field(max_length=SERVED_ENDS)
    ] = Field([], description="Named sets in place of the nodes, each as `NAME=A,B,C`.")
    not_through: Texts = Field([], description="Nodes that no path may cross.")
    discount_hubs: bool | None = Field(None, description="Lower every probability near hubs.")
    group: int | None = Field(
        None,
        ge=1,
        le=SERVED_NODES,
        description="Where no path joins the query nodes, use this group. 1 is the largest.",
    )
    format: DrawnFormat = "json"
    escape: Escape = "spreadsheet"


class DiverseQuery(Connecting):
    avoid: Annotated[list[Text], Field(max_length=SERVED_ENDS)] = Field(
        [], description="Nodes that the picks keep away from."
    )
    type: Types = []
    k: Count = Field(10, le=SERVED_PICKS)
    refine: bool = Field(False, description="Swap picks while the set improves.")


class BetweenQuery(Connecting):
    budget: int | None = Field(
        None,
        ge=2,
        le=SERVED_BUDGET,
        description="The most nodes, with the query nodes. By default 20, or what is needed.",
    )


class CentralityQuery(Formatted):
    measure: Literal[
        "degree", "indegree", "outdegree", "closeness", "harmonic", "graph", "stress",
        "betweenness", "pagerank", "hubs", "authorities",
    ] = Field(description="What makes a node central.")  # fmt: skip
    q: Text = Field("", description="Keywords, for `pagerank`, `hubs` and `authorities`.")
    k: Count = Field(10, le=MAX_RESULTS)
    undirected: bool = Field(False, description="Cross edges either way.")
    weighted: bool = Field(False, description="Weigh edges by their probability.")
    normalized: bool = Field(
        False,
        description="Divide the degrees and `harmonic` by n − 1, "
        "and `stress` and `betweenness` by the pairs of other nodes.",
    )


class NodesQuery(Formatted):
    q: Text = Field(min_length=1, description="An id, a synonym or a part of a name.")
    k: Count = Field(10, le=100)


class TypedQuery(BaseModel):
    q: Annotated[str, Field(max_length=MAX_KEY)] = Field("", description="What is being typed.")
    id: list[Annotated[str, Field(max_length=MAX_KEY)]] = Field(
        [], max_length=MAX_RESULTS, description="Or nodes whose names are wanted."
    )


class NodeQuery(BaseModel):
    id: Annotated[str, Field(max_length=MAX_KEY)] = Field(description="An id, or else a name.")
    relationship: Text | None = Field(None, description="Only the neighbours by this type.")
    offset: int = Field(0, ge=0, le=1 << 31, description="How many of each kind to pass over.")
    k: int = Field(10, ge=1, le=MAX_RESULTS, description="How many neighbours of each kind.")
    format: PlainFormat = "json"


class ScoresQuery(BaseModel):
    format: PlainFormat = "json"


class Open(BaseModel):
    model_config = ConfigDict(extra="allow")


class Notice(Open):
    code: str
    message: str
    data: dict[str, JsonValue]


class Problem(BaseModel):
    detail: Any
    code: str | None = None
    notices: list[Notice] = []


class Node(Open):
    id: str
    type: str
    name: str


class Hit(Node):
    score: float


class Rate(BaseModel):
    source: str
    type: str
    target: str
    forward: float
    backward: float


class Viewable(Open):
    cypher: str = Field(description="Shows the same nodes in Neo4j Browser.")
    browser_url: str
    browser_login: str = Field(description="How to log in there.")
    notes: list[str] = []
    notices: list[Notice] = []


class Graphs(BaseModel):
    graphs: list[dict[str, JsonValue]]
    may_write: bool = Field(description="Whether this token can save.")


class Profiles(BaseModel):
    profiles: list[dict[str, JsonValue]]


class Saved(BaseModel):
    profile: str
    version: int


class GraphFacts(BaseModel):
    nodes: dict[str, int]
    edges: dict[str, int]
    rates: list[Rate]
    profiles: list[str]


class Scores(BaseModel):
    scores: list[dict[str, JsonValue]]


class Nodes(Open):
    results: list[Node]


class Neighbours(BaseModel):
    relationship: str
    direction: Literal["out", "in", "both"]
    type: str
    count: int
    offset: int
    in_order: bool
    nodes: list[Node]


class NodePage(Node, Viewable):
    properties: dict[str, JsonValue]
    neighbours: list[Neighbours]


class Overview(BaseModel):
    types: list[dict[str, JsonValue]]
    edges: list[dict[str, JsonValue]]
    examples: list[dict[str, JsonValue]]
    partners: list[dict[str, JsonValue]]
    notes: list[str] = []
    notices: list[Notice] = []


class PropertyNames(BaseModel):
    properties: list[str]


class Ranking(Viewable):
    results: list[Hit]
    settings: dict[str, JsonValue]


class Pattern(Open):
    cypher: str


class Feedback(Ranking):
    query: dict[str, float]
    rates: list[Rate]
    rates_key: str
    learned: str
    before: dict[str, JsonValue]


class Source(Node):
    contribution: float


class Route(Open):
    words: str
    contribution: float


class Edge(Open):
    source: str
    target: str
    type: str


class Explanation(Viewable):
    node: Node
    score: float
    sources: list[Source]
    remainder: float
    routes: list[Route]
    edges: list[Edge]


class Recommendation(Hit):
    reason: str


class Recommendations(Viewable):
    results: list[Recommendation]
    settings: dict[str, JsonValue]


class Path(Open):
    nodes: list[Node]
    contribution: float


class RouteExplanation(Viewable):
    start: Node
    node: Node
    score: float
    rank: int | None
    reason: str
    sources: list[Source]
    remainder: float
    routes: list[Route]
    routes_remainder: float
    paths: list[Path]
    paths_remainder: float


class LearnedRoute(Open):
    words: str
    path: str = Field(description="As `via` takes it.")
    weight: float
    reach: float = Field(description="The share of the hidden pairs that it joined.")
    example: list[Node]


class Direction(Open):
    start: str
    ends: list[str]
    reverse: bool
    routes: list[LearnedRoute]
    quality: dict[str, JsonValue] | None


class LearnedRoutes(Open):
    type: str
    directions: list[Direction]
    notes: list[str] = []
    notices: list[Notice] = []


class Estimate(BaseModel):
    estimate: float
    low: float
    high: float
    samples: int


class Between(Viewable):
    nodes: list[Node]
    edges: list[Edge]
    reliability: Estimate
    whole: Estimate
    kept: float | None
