"""What a graph's own edges have taught about one relationship: routes, with their weights."""

from typing import Any, NamedTuple, Self

from whyrank.graph.schema import Channel, Schema, SchemaEdge

Route = tuple[Channel, ...]
# The type of the starts, the relationship and its direction.
Way = tuple[str, str, str]


class Weighting(NamedTuple):
    """A walk is divided by the two degrees of each node on the way, each to a power.

    The power is `early` at the first such node, and `late` at the others. Before the last step,
    each node's flow is raised to the power `sharpness`, so a few close nodes outweigh many others.
    """

    early: float = 0.5
    late: float = 0.5
    sharpness: int = 1


class Term(NamedTuple):
    """A flow f along the route adds `low`·ln(1 + 10f/m) + `high`·ln(1 + f/10m), m the `median`.

    The route joined the share `reach` of the hidden pairs.
    """

    route: Route
    weighting: Weighting
    median: float = 0.01
    low: float = 1.0
    high: float = 1.0
    reach: float = 0.0


class Prior(NamedTuple):
    """The weights of what a candidate is by itself. Degrees count as ln(1 + degree).

    `squared` is for (ln(1 + partners) / 2)², so that popularity need not count in a straight line.
    """

    partners: float = 0.0
    has_partner: float = 0.0
    degree: float = 0.0
    squared: float = 0.0


class Scorer(NamedTuple):
    terms: tuple[Term, ...]
    prior: Prior

    def ending_in(self, predicted: Route) -> Self:
        """Without the routes that end at another type than these channels do."""
        ends = {channel.receiver for channel in predicted}
        return self._replace(terms=tuple(t for t in self.terms if t.route[-1].receiver in ends))


class Quality(NamedTuple):
    """On `tested` edges that were hidden from the learner, against all candidates."""

    tested: int
    mrr: float
    hits: float  # At 10.
    popularity_mrr: float
    popularity_hits: float


class RouteModel(NamedTuple):
    """Predicts the `channels`, which leave one node type by one relationship, one way round.

    `newcomer` serves the nodes that have no such edge yet.
    """

    channels: Route
    usual: Scorer
    newcomer: Scorer
    quality: Quality | None
    seed: int

    @property
    def way(self) -> Way:
        return way_of(self.channels)

    def steps_missing_in(self, schema: Schema) -> list[SchemaEdge]:
        steps = {step for term in (*self.usual.terms, *self.newcomer.terms) for step in term.route}
        return sorted({step.edge for step in steps - schema.channel_numbers.keys()})

    @classmethod
    def from_json(cls, fields: list[Any]) -> Self:
        """The opposite of `json.dumps`, which writes named tuples as lists."""
        channels, usual, newcomer, quality, seed = fields
        quality = quality and Quality(*quality)
        return cls(_route(channels), _scorer(usual), _scorer(newcomer), quality, seed)


def way_of(channels: Route) -> Way:
    return channels[0].giver, channels[0].edge.type, channels[0].direction


def _route(channels: list[Any]) -> Route:
    return tuple(Channel(SchemaEdge(*edge), direction) for edge, direction in channels)


def _scorer(fields: list[Any]) -> Scorer:
    terms = (Term(_route(route), Weighting(*how), *curve) for route, how, *curve in fields[0])
    return Scorer(tuple(terms), Prior(*fields[1]))
