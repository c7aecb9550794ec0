"""Interoperation with py2neo, which is at its end of life and so only an extra."""

from typing import Any

from whyrank.database.stored_form import stored_form
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph


def to_py2neo(result: object) -> Any:
    """A Graph, or the subgraph of a `result`, as an unbound `py2neo.Subgraph`.

    A ranking gives its nodes with their `score`, and the edges among them. An explanation gives its
    main edges with their `flow`.

    >>> len(whyrank.to_py2neo(whyrank.search(papers, "olap", k=3)).nodes)
    3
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
        graph = graph.only([*scores, *ends] or [str(form.settings["node"])])
    records, nodes = graph.records(), {}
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
