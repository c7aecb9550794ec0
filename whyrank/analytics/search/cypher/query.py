"""The whole query: a question's route, its further things, and the search's own conditions.

It applies `types`, `where`, `show`, `among`, `hide_seeds` and `not_through`. It leaves out all that
only ranks or cuts the answers: a topic, `k`, `offset`, `diverse`, rates, marks and `around`.
"""

from collections.abc import Iterator

import numpy as np

from whyrank.analytics.questions.question import Link, Question, kinds_step
from whyrank.analytics.search.cypher.conditions import property_of
from whyrank.analytics.search.cypher.patterns import Match, Patterns, Variable
from whyrank.analytics.search.narrowing import candidates
from whyrank.analytics.search.plan import Plan
from whyrank.errors import Remedy, UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.quoting import readable_name
from whyrank.graph.request import SearchRequest

_NO_PATTERN = (
    "This search was not read as a question, so it stands for no pattern: it ranks all that is "
    "near its words or seeds. In Cypher, the procedure live_search runs it."
)


def cypher_of(plan: Plan) -> str:
    base, request = plan.scoring.base, plan.request
    if not (question := base.question):
        remedy = Remedy("Another {} may be a question.", {"reading": ...})
        raise UsageError(_NO_PATTERN, remedy if base.outline.choice.others else None)
    graph, patterns = question.graph, Patterns(question.graph)
    matches = _route(patterns, question, request)
    subject, answer = matches[0].pattern[1:].partition(":")[0], matches[-1].end
    tests = matches[-1].tests
    if request.types:
        codes = graph.schema.type_codes(request.types)
        tests += patterns.is_of(answer, [graph.schema.node_types[code] for code in codes])
    tests += [patterns.meets(answer, condition) for condition in request.where]
    if request.among:
        among = np.flatnonzero(candidates(graph, request.among).is_candidate)
        tests.append(patterns.is_among(answer, among))
    if request.hide_seeds:
        tests += patterns.is_none_of(answer, base.named)
    lines = [f"// {line}" for line in _comments(question, base.outline.choice.summary)]
    for at, match in enumerate(matches):
        if at:  # Or else there would be a row for each walk.
            is_used = any(test.endswith(f" <> {subject}") for m in matches[at:] for test in m.tests)
            kept = dict.fromkeys([*[subject] * is_used, matches[at - 1].end.name])
            lines.append(f"WITH DISTINCT {', '.join(kept)}")
        lines.append(f"MATCH {match.pattern}")
        lines += ["WHERE " + "\n  AND ".join(match.tests)] if match.tests else []
    columns = _columns(graph, answer, [*request.show, *question.shown])
    return "\n".join([*lines, f"RETURN {'DISTINCT ' * bool(question.steps)}{columns}"])


def _comments(question: Question, summary: str) -> Iterator[str]:
    graph = question.graph
    # Neo4j reads \u000A as the end of a comment too.
    said = "".join(sign if sign.isprintable() and sign != "\\" else " " for sign in summary)
    yield f"{said[:1].upper()}{said[1:]}."
    if question.is_search:
        yield "The topic only ranks these, so it is not in the pattern."
    if not graph.source:
        yield "For the graph once it is loaded. Beside others, add its label to the first node."
    elif graph.steps != () or graph.source.extraction:
        yield "The search saw a part of the graph. This query sees all of it."


def _route(patterns: Patterns, question: Question, request: SearchRequest) -> list[Match]:
    graph, start, steps = question.graph, question.start, question.steps
    matches = [match := patterns.start(start._replace(nodes=None) if question.is_search else start)]
    subject, kinds = match.end, kinds_step(graph, start, steps)
    closed = graph.positions(request.not_through)
    if len(closed) and (kinds or any(step.repeat for step in steps)):
        raise UsageError("A route through a hierarchy, with closed nodes, has no Cypher.")
    for stop, step in enumerate([None, *steps]):
        is_last = stop == len(steps)
        match = patterns.extend(matches, step) if step else match
        node = match.end
        if step and start.is_name and (is_last or not question.passes_subject):
            others = patterns.is_none_of(node, question.origins)
            is_one = others and start.nodes is not None and len(start.nodes) == 1
            match.tests += [f"{node.name} <> {subject.name}"] if is_one else others
        for link in (link for link in question.links if link.stop == stop):
            match.tests += _linked(patterns, link, node)
        match.tests += [] if is_last else patterns.is_none_of(node, closed)
        if kinds and not step:
            patterns.extend(matches, kinds)
    return matches


def _linked(patterns: Patterns, link: Link, node: Variable) -> list[str]:
    graph, (thing, steps, _, is_negated) = patterns.graph, link
    own_type = [graph.schema.node_types[thing.type]]
    if not steps and thing.nodes is None:
        condition = f"not ({thing.condition})" if is_negated else thing.condition
        tests = (
            [patterns.meets(node._replace(types=own_type), condition)] if thing.condition else []
        )
        return patterns.is_of(node, own_type) + tests
    if not steps:
        assert thing.nodes is not None
        nodes = thing.nodes
        return patterns.is_none_of(node, nodes) if is_negated else [patterns.is_among(node, nodes)]
    matches = [patterns.start(thing)]
    for step in filter(None, [kinds_step(graph, thing, steps), *steps[:-1]]):
        patterns.extend(matches, step)
    patterns.extend(matches, steps[-1], node)
    clauses = (
        f"{'MATCH ' * (len(matches) > 1)}{m.pattern}{' WHERE ' * bool(m.tests)}"
        + " AND ".join(m.tests)
        for m in matches
    )
    tests = [f"{'NOT ' * is_negated}EXISTS {{ {' '.join(clauses)} }}"]
    if is_negated and thing.is_name and thing.nodes is not None:
        tests += patterns.is_none_of(node, thing.nodes)
    return tests


def _columns(graph: Graph, node: Variable, shown: list[str]) -> str:
    names = graph.cypher_names
    columns = {"id": names.id(*node), "name": names.name(*node)}
    for name in dict.fromkeys(shown):
        columns[f"own_{name}" if name in columns else name] = property_of(graph, *node, name)
    return ", ".join(f"{value} AS {readable_name(name)}" for name, value in columns.items())
