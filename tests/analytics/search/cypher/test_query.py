"""The printed Cypher, run on Neo4j, returns the question's answers."""

import random

import numpy as np
import pytest

import whyrank
from whyrank.analytics.questions import wording
from whyrank.analytics.questions.offers import Asked
from whyrank.analytics.questions.question import Link, Question, steps_over
from whyrank.analytics.questions.things import Thing
from whyrank.analytics.search import base_set
from whyrank.graph.text.corpus import Named

# A hierarchy with a circle and two types, a type with no direction, a node with two labels, loops,
# and values of every kind.
ZOO = r"""
UNWIND range(0, 7) AS n
CREATE (:Kind {code: 'K' + n, name: 'Kind ' + n, tags: [['Red', 'blue'], ['red'], 'Blue'][n % 4]}),
       (:Keeper {number: n, name: ['Zoë', 'zoe', 'A"\u005C\u005Cu0022 `b`', 'Ann'][n % 4] + n,
                 born: [date('1990-05-01'), date('1991-01-01'), date('1989-12-31')][n % 4],
                 size: ['9', '10', 'big', '10.0'][n % 5], city: ['Köln', 'KOLN', 'Ulm'][n % 4]}),
       (:`Pet x` {tag: 'P' + n, name: 'Pet ' + n, size: n, tame: n % 3 = 0,
                  born: ['1990', '1990-06', '1991-02-03 10:00'][n % 4]})
WITH count(*) AS _ MATCH (n:Kind|Keeper|`Pet x`) WITH n ORDER BY n.code, n.tag, n.number
WITH collect(n) AS nodes
WITH nodes[..8] AS kinds, nodes[8..16] AS pets, nodes[16..] AS keepers UNWIND range(0, 7) AS n
WITH n, kinds[n] AS kind, kinds[(n + 7) % 8 / 2] AS broader, pets[n] AS pet, keepers[n] AS keeper,
     keepers[n * 3 % 8] AS friend, keepers[n / 2] AS boss, pets[n * n % 7] AS other
CREATE (kind)-[:IS_A]->(broader), (pet)-[:HAS]->(kind), (keeper)-[:KNOWS]->(friend),
       (keeper)-[:HAS]->(boss), (keeper)-[:FEEDS]->(other), (pet)-[:`LIKES x`]->(boss)
FOREACH (_ IN CASE WHEN n % 3 = 0 THEN [1] ELSE [] END | CREATE (pet)-[:IS_A]->(broader))
FOREACH (_ IN CASE WHEN n = 2 THEN [1] ELSE [] END | SET pet:Keeper, pet.number = 20)
"""
ROUNDS = 12
CONDITIONS = {
    "Kind": ["tags = red", "tags contains blue", "name > 'Kind 3'", "tags is null"],
    "Keeper": [
        "born > 1989", "born = 1990-05", "size > 9", "size = 10", "city = koln",
        "name contains zoe", "city in [Ulm, Rome] or born < 1990", "name contains '\"'",
    ],
    "Pet x": ["size >= 3 and size <= 5", "tame = true", "born = 1990-06-01", "born >= 1991"],
}  # fmt: skip


def differing(hits, cypher):
    shown = hits.shown or [{}] * len(hits)
    ours = [(h.id, h.name, *map(str, each.values())) for h, each in zip(hits, shown, strict=True)]
    rows = cypher(text := hits.to_cypher())
    return sorted(tuple(map(str, row.values())) for row in rows) != sorted(ours) and text


def drawn(graph, draw):
    """A question of any shape."""
    schema = graph.schema

    def thing(code):
        nodes = np.flatnonzero(graph.nodes.types == code).tolist()
        if (kind := draw.choice(["name", "name", "value"])) == "value":
            own = [c for name, c in CONDITIONS.items() if name[:3] == schema.node_types[code][:3]]
            condition = draw.choice(own[0])
            return Thing(range(0), kind, code, 0, condition, condition=condition)
        nodes = np.array(sorted(draw.sample(nodes, draw.choice([1, 1, 2]))))
        named = tuple(Named(*graph.node_at(node), "name", "") for node in nodes)
        return Thing(range(0), kind, code, 0, named[0].name, nodes, named)

    def route(code, length):
        steps, types = [], [code]
        for _ in range(length):
            onward = [at for at, giver in enumerate(schema.givers) if giver == types[-1]]
            end = schema.channels[draw.choice(onward)].receiver
            alike = [at for at in onward if schema.channels[at].receiver == end]
            steps.append(sorted(draw.sample(alike, draw.randint(1, len(alike)))))
            types.append(schema.node_types.index(end))
        return steps_over(graph, steps), types

    steps, types = route(first := draw.randrange(3), draw.randrange(4))
    links = []
    for _ in range(draw.randrange(5)):
        own, ends = route(code := draw.randrange(3), draw.randrange(3))
        if ends[-1] == types[stop := draw.randrange(len(types))]:
            links.append(Link(thing(code), own, stop, draw.random() < 0.5))
    return Question(graph, thing(first), steps, tuple(links))


def test_the_cypher_of_any_question_returns_its_answers(db, cypher, tmp_path, monkeypatch):
    cypher(ZOO)
    db.attach("zoo", symmetric=["KNOWS"])
    db.export(tmp_path / "zoo", "zoo", format="parquet")
    db.load(tmp_path / "zoo", graph="copy", symmetric=["KNOWS"])
    draw, answered = random.Random(0), 0
    for graph in db.graph("zoo"), db.graph("copy"):
        for _ in range(ROUNDS):
            question = drawn(graph, draw)
            offer = Asked(wording.summary(question), question)
            monkeypatch.setattr(base_set, "offers", lambda *_, offer=offer: ([offer], []))
            hits = whyrank.search(graph, "?", k=0)
            assert sorted(hits.positions) == sorted(question.stops[-1])
            assert not differing(hits, cypher)
            answered += bool(hits)
    assert answered > ROUNDS


def test_options_join_the_pattern_of_a_graph_that_is_not_loaded_yet(paper, stored, cypher):
    for options in (
        {},
        {"types": "Author", "where": "name contains 'RAWAL' or id = A1", "show": "type"},
        {"among": ["A5", "P1"], "hide_seeds": True},
        {"not_through": "P4"},
    ):
        hits = whyrank.search(paper, "authors of papers that cite Data Cube", k=0, **options)
        assert hits and not differing(hits, cypher)


def test_a_search_for_words_stands_for_no_pattern(paper):
    with pytest.raises(whyrank.UsageError, match="no pattern"):
        whyrank.search(paper, "olap").to_cypher()
