"""Interoperation with py2neo, which is at its end of life and so only an extra."""

from typing import Any

from whyrank.database.stored_form import stored_form
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.graph_records import RecordsOfGraph


def to_py2neo(result: object) -> Any:
    """A Graph, or a result's subgraph, as an unbound `py2neo.Subgraph`.

    A ranking gives its nodes with their `score`, and the edges among them. An explanation gives its
    main edges with their `flow`.
    """
    try:
        from py2neo import Node, Relationship, Subgraph
    except ImportError:
        raise UsageError("This needs py2neo. Run: pip install py2neo") from None

    form = None if isinstance(result, Graph) else stored_form(result)
    graph, scores = (form.graph, form.scores) if form else (result, {})
    assert isinstance(graph, Graph)
    if form:
        ends = [end for edge in form.edges for end in edge[:2]]
        graph = graph.only([*scores, *ends] or [form.settings["node"]])
    records, nodes = RecordsOfGraph(graph), {}
    for node_type, rows in records.node_batches():
        for row in rows:
            nodes[row["id"]] = Node(
                node_type, id=row["id"], name=row["name"], score=scores.get(row["id"])
            )
    edges = [(s, t, kind, facts) for kind, batch in records.edge_batches() for s, t, facts in batch]
    if form and form.overlay:
        edges = [(source, target, facts.pop("type"), facts) for source, target, facts in form.edges]
    related = [Relationship(nodes[s], kind, nodes[t], **facts) for s, t, kind, facts in edges]
    return Subgraph(list(nodes.values()), related)
