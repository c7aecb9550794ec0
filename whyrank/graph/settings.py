"""How a result was made. It is a dictionary, since it is stored and printed as JSON."""

from typing import TypedDict

from whyrank.graph.rates import RateRow


class Settings(TypedDict, total=False):
    """Each analysis sets the keys that apply to it. Most are its own parameters."""

    method: str
    k: int
    offset: int
    types: list[str]
    seed: int
    graph_size: list[int]  # Nodes and edges.

    # search, evaluate and spark_rank
    text: str | None  # The query as typed.
    query: dict[str, float]  # Its keywords, with their weights.
    seeds: dict[str, float]
    match: str | None
    damping: float
    tolerance: float | None
    rates: list[RateRow]
    profile: str
    diverse: bool
    where: list[str]
    show: list[str]
    use: str
    engine: str

    # explain
    node: str | None
    radius: int | None
    damped: bool

    # diverse and between
    nodes: list[str]
    avoid: list[str]
    refine: bool
    repulsion: float
    similarity: str
    samples: int | None
    budget: int
    discount_hubs: bool

    # centrality
    undirected: bool
    reverse: bool
    weighted: bool
    length: str | None
    weight: str | None
    normalized: bool

    # links and evaluate_links
    edge: str
    held_out: int
    tested: int

    # dense and cluster
    min_size: int
    gamma: float
    threshold: float
    properties: list[str]
    neighbours: int
    epsilon: float | None

    # patterns
    size: int
    support: int
    patterns: list[str]  # The Cypher of each, once they are written.
