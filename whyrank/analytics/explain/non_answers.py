"""Says why a node is no answer to a question."""

from dataclasses import replace

import numpy as np

from whyrank.analytics.questions import wording
from whyrank.analytics.questions.question import Question
from whyrank.analytics.questions.things import Thing
from whyrank.errors import listed
from whyrank.graph.properties.values import values_of
from whyrank.graph.schema import nouns


def why_no_answer(question: Question, node: int) -> str | None:
    """None for an answer."""
    if node in question.stops[-1]:
        return None
    graph, last = question.graph, len(question.steps)
    if last and question.start.is_name and node in question.origins:
        return "It is the question's subject, and so no answer."
    if graph.node_at(node).type not in question.types:
        asked = listed(nouns(name)[1] for name in question.types)
        return f"It is no answer: the question asks for {asked}."
    earlier = tuple(link for link in question.links if link.stop < last)
    route = replace(question, links=earlier, calls=())
    if node not in route.stops[-1]:
        value = "" if last else _value(question, question.start.tested, node)
        return f"It is no answer: it is not {_one_of(wording.summary(route))}{value}."
    for link in (link for link in question.links if link.stop == last):
        if node not in replace(route, links=(*earlier, link)).stops[-1]:
            kept = "leaves out" if link.is_negated else "keeps only"
            value = "" if link.steps else _value(question, link.thing.tested, node)
            everyone = Thing(range(0), "all", int(graph.nodes.types[node]), 0, "")
            those = Question(graph, everyone, (), (link._replace(stop=0, is_negated=False),))
            return f"It is no answer: the question {kept} {wording.summary(those)}{value}."
    return "It is no answer: its walks return through the question's subject."


def _one_of(nodes: str) -> str:
    return nodes if nodes.startswith("the ") else f"among the {nodes}"


def _value(question: Question, name: str, node: int) -> str:
    if not name:
        return ""
    [value] = values_of(question.graph, name, np.array([node]))
    return f". It has no {name}" if value is None else f". Its {name} is {value}"
