"""Flow along a path and around closed nodes, against a dense solve on the product."""

import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import whyrank
from tests.support import graph_of, graphs, reference_arcs, reference_matrix, wide_graph
from whyrank import limits
from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.feedback.local_model import RateSpace, local_model
from whyrank.analytics.repeat.repeat import repeated
from whyrank.render.pictures.draw import svg_text

FILMS = graph_of(
    [
        ("meg", "mail", "ACTED_IN"), ("tom", "mail", "ACTED_IN"), ("meg", "gun", "ACTED_IN"),
        ("val", "gun", "ACTED_IN"), ("tom", "big", "ACTED_IN"), ("liz", "big", "ACTED_IN"),
        ("nora", "mail", "DIRECTED"), ("tony", "gun", "DIRECTED"), ("penny", "big", "DIRECTED"),
        ("nora", "gun", "WROTE"),
    ],
    [(id_, "Person") for id_ in ("meg", "tom", "val", "liz", "nora", "tony", "penny")]
    + [(id_, "Movie") for id_ in ("mail", "gun", "big")],
)  # fmt: skip

KINDS = st.sampled_from(["R", "S", "SYM"])
# A path as a tree: (sign, operands...).
TREES = st.recursive(
    st.tuples(st.sampled_from(["", "", "!"]), KINDS),
    lambda inner: (
        st.tuples(st.sampled_from("/|"), inner, inner) | st.tuples(st.sampled_from("^+*?"), inner)
    ),
    max_leaves=4,
)


def written(tree):
    sign, *parts = tree
    if sign in ("", "!"):
        return sign + parts[0].lower()
    texts = [f"({written(part)})" for part in parts]
    return sign.join(texts) if parts[1:] else sign + texts[0] if sign == "^" else texts[0] + sign


def opened(todo):
    """What is left to do, as a tuple of (tree, is_inverse), rewritten until a step comes first."""
    seen, stack = set(), [todo]
    while stack:
        if (todo := stack.pop()) in seen:
            continue
        seen.add(todo)
        if not todo or todo[0][0][0] in ("", "!"):
            yield todo
            continue
        ((sign, *parts), way), rest = todo[0], todo[1:]
        inner, again = tuple((part, way) for part in parts), ((("*", parts[0]), way),)
        firsts = {
            "/": [inner[::-1] if way else inner], "|": [inner[:1], inner[1:]], "?": [inner, ()],
            "^": [((parts[0], not way),)], "+": [inner + again], "*": [inner + again, ()],
        }  # fmt: skip
        stack += [first + rest for first in firsts[sign]]


def after(state, channel):
    """The derivative of a set of such tuples."""
    kind, is_back = channel.edge.type, channel.direction == "backward"
    return frozenset(
        later
        for ((sign, name), way), *rest in filter(None, state)
        if (kind == name) != (sign == "!") and (kind == "SYM" or way == is_back)
        for later in opened(tuple(rest))
    )


def dense_scores(graph, tree, seeds, closed=()):
    leaving, start = defaultdict(list), frozenset(opened(((tree, False),)))
    for giver, *arc in reference_arcs(graph):
        leaving[giver] += [] if giver in closed else [arc]
    pairs, entries = [(seed, start) for seed in seeds], []
    for at, (node, state) in enumerate(pairs):
        for receiver, channel, rate in leaving[node]:
            if (pair := (receiver, after(state, channel))) not in pairs:
                pairs.append(pair)
            entries.append((pairs.index(pair), at, rate))
    system, own = np.eye(len(pairs)), np.zeros(len(pairs))
    for receiver, giver, rate in entries:
        system[receiver, giver] -= 0.85 * rate
    own[: len(seeds)] = 0.15 / len(seeds)
    values = np.linalg.solve(system, own) * [() in state for _, state in pairs]
    return np.bincount([node for node, _ in pairs], values, graph.node_count)


@st.composite
def open_graphs(draw):
    graph = draw(graphs(most_nodes=6, most_edges=24))
    assume(len({edge.type for edge in graph.schema.edges}) == 3)
    return graph.with_rates(whyrank.Rates.even(graph.schema))


@given(open_graphs(), TREES, st.sets(st.integers(0, 1), max_size=1))
def test_scores_and_their_accounts_match_the_product(graph, tree, closed):
    expected = dense_scores(graph, tree, [0, 1], closed)
    options = {"via": written(tree), "not_through": [f"n{at}" for at in closed]}
    try:
        hits = whyrank.search(graph, seeds=["n0", "n1"], k=0, **options)
    except whyrank.UsageError:
        assert not expected.any()
        return
    assert hits.all_scores == pytest.approx(expected, rel=1e-9, abs=1e-15)
    assert set(hits.positions) == set(np.flatnonzero(expected > 1e-15))
    for node in hits.ids[-2:]:
        why, score = whyrank.explain(hits, node, k=0, radius=4), expected[graph.position(node)]
        alone = [dense_scores(graph, tree, [at], closed)[graph.position(node)] / 2 for at in (0, 1)]
        by_source = {source.id: source.contribution for source in why.sources}
        assert [by_source.get(id_, 0) for id_ in ("n0", "n1")] == pytest.approx(alone, abs=1e-12)
        assert sum(route.contribution for route in why.routes) <= score * (1 + 1e-9)
        if not set("+*") & set(options["via"]):
            assert why.routes_remainder == pytest.approx(0, abs=1e-12)
        for path in why.paths:
            state = frozenset(opened(((tree, False),)))
            for step in path.steps:
                state = after(state, step)
            assert () in state
            assert not {each.id for each in path.nodes[:-1]} & {*options["not_through"]}
        assert "<svg" in svg_text(why)


@pytest.mark.parametrize("graph", [FILMS, wide_graph()], ids=["films", "wide"])
def test_a_closed_node_receives_and_passes_nothing_on(graph):
    matrix, seed = reference_matrix(graph), 6
    matrix[:, closed := int(matrix[:, seed].argmax())] = 0
    own = 0.15 * np.eye(len(matrix))
    expected = np.linalg.solve(np.eye(len(matrix)) - 0.85 * matrix, own[seed])
    hits = whyrank.search(graph, seeds=graph.nodes.ids[seed], not_through=graph.nodes.ids[closed])
    assert hits.all_scores == pytest.approx(expected, abs=1e-11)
    assert closed in hits.positions
    assert repeated(graph, hits.settings).scores == pytest.approx(hits.scores)


def test_an_explanation_says_which_limit_keeps_authority_away():
    hits = whyrank.search(FILMS, seeds="meg", via="ACTED_IN/^DIRECTED", not_through="gun")
    assert hits.ids == ["nora"]
    assert whyrank.explain(hits, "tony").reason == (
        "No walk from the base set that fits ACTED_IN/^DIRECTED and does not pass through gun "
        "ends at it."
    )
    closed = whyrank.search(FILMS, seeds="meg", not_through="meg")
    assert closed.notes == ("No authority leaves the seeds that are closed: meg.",)


def test_a_reason_names_only_the_last_steps_that_fit():
    hits = whyrank.search(FILMS, seeds="meg", via="ACTED_IN/^(DIRECTED|ACTED_IN)")
    lines = dict(zip(hits.ids, (r.line for r in reasons(hits, hits.positions)), strict=True))
    assert lines["nora"] == "directed “mail” (100%)"
    assert lines["tom"] == "acted in “mail” (100%)"
    assert lines["meg"] == "acted in “gun” and “mail” (100%)"


def test_a_channel_whose_rate_is_0_carries_flow_where_it_is_named(paper):
    assert whyrank.search(paper, seeds="P7", via="^CITES").ids == ["P1", "P4", "P6"]
    assert whyrank.search(paper, seeds="P7", via="!^BY").ids == []
    everything = whyrank.search(paper, seeds="P7", via="(^CITES|!BY|BY|!^BY|^BY)*", k=0)
    assert 0.15 < everything.scores.sum() <= 1


def test_the_far_end_of_a_long_path_is_listed_and_explained():
    edges = [(f"n{at}", f"n{at + 1}", "NEXT") for at in range(60)]
    chain = graph_of(edges).with_rates({"NEXT": {"forward": 0.1}})
    hits = whyrank.search(chain, seeds="n0", via="/".join(["NEXT"] * 60))
    assert hits.ids == ["n60"]
    assert hits.scores[0] == pytest.approx(0.15 * 0.085**60, rel=1e-9, abs=0)
    assert len(whyrank.explain(hits, "n60").paths[0].steps) == 60
    assert len(whyrank.search(chain, seeds="n0", via="NEXT+", k=100)) == 60


def test_words_start_a_path_and_all_parts_can_be_asked_for(paper):
    hits = whyrank.search(paper, "papers about olap", via="CITES/BY")
    assert hits.ids == ["A5"]
    assert whyrank.explain(hits, "A5").remainder == pytest.approx(0, abs=1e-15)
    options = {"via": "ACTED_IN/^ACTED_IN", "match": "all", "hide_seeds": True}
    both = whyrank.search(FILMS, seeds=["meg", "liz"], **options)
    assert both.ids == ["tom", "val"]
    parts = whyrank.explain(both, "tom").parts
    assert math.fsum(part.contribution for part in parts) == pytest.approx(both.scores[0])
    assert all(part.contribution > 0.25 for part in parts)


def test_many_searches_go_on_past_a_seed_that_the_path_cannot_leave():
    found = list(whyrank.search_many(FILMS, seeds=["mail", "liz"], via="ACTED_IN/^DIRECTED"))
    assert [hits.ids for hits in found] == [[], ["penny"]]
    assert "cannot take ACTED_IN from movies, where it starts" in found[0].notes[0]


def test_marks_reorder_the_ends_and_add_no_other_node():
    hits = whyrank.search(FILMS, seeds="meg", via="ACTED_IN/^DIRECTED")
    assert whyrank.feedback(hits, ["tony", "penny"]).after.ids == ["tony", "nora"]
    assert set(whyrank.feedback(hits, "tony", method="structure").after.ids) == {"tony", "nora"}


def test_learning_sees_how_scores_along_a_path_follow_the_rates():
    def model(graph):
        hits = whyrank.search(graph, seeds="meg", via="(ACTED_IN/^ACTED_IN)+/ACTED_IN/^DIRECTED")
        space = RateSpace(graph.rates, np.arange(len(graph.rates)))
        return local_model(hits.scoring, space, hits.positions, hits.plan.is_listed(), 1), space

    here, space = model(FILMS)
    step = -1e-6 * np.arange(space.size)
    there, _ = model(FILMS.with_rates(space.rates(space.point_of(FILMS.rates) + step)))
    assert there.logs - here.logs == pytest.approx(here.slopes @ step, rel=1e-3)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (
            "ACTED_IN/DIRECTED",
            r"from movies\. Did you mean \^DIRECTED\? .*: \^ACTED_IN, \^DIRECTED,",
        ),
        ("^ACTED_IN", r"from people, where it starts\. Did you mean ACTED_IN\?"),
        ("ACTED_IN/^DIRECTS", r"no relationship type of the graph\. Did you mean DIRECTED\?"),
        ("ACTED_IN/", "expected a relationship type, and found its end"),
        ("(ACTED_IN", "expected a closing bracket"),
        ("ACTED_IN{2}", "found '{' at character 9"),
        ("/".join(["WROTE"] * 65), "65 steps; the limit is 64"),
        ("(" * 5000, "brackets; the limit"),
        ("(!WROTE|!^WROTE)*/ACTED_IN" + "/(!WROTE|!^WROTE)" * 25, "more than 128 states"),
    ],
    ids=lambda text: text[:20],
)
def test_a_path_that_cannot_be_followed_says_why(path, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.search(FILMS, seeds="meg", via=path)


def test_a_product_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "PATH_PAIRS", 16)
    assert whyrank.search(FILMS, seeds="meg", via="ACTED_IN")
    with pytest.raises(whyrank.UsageError, match="it has 17 pairs"):
        whyrank.search(FILMS, seeds="meg", via="ACTED_IN/^DIRECTED")


def test_an_optional_step_that_is_never_taken_is_named():
    [note] = whyrank.search(FILMS, seeds="meg", via="ACTED_IN/DIRECTED?").notes
    assert "Did you mean ^DIRECTED?" in note
    assert not whyrank.search(FILMS, seeds="meg", via="`ACTED_IN`/(DIRECTED|^DIRECTED)").notes
