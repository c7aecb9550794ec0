import json

import pytest

import whyrank

NEW_PAPER = """
MATCH (old {id: 'P6'})
CREATE (:Graph_paper:Paper {id: 'P9', name: 'More OLAP', year: 2001})-[:CITES]->(old)
"""
COMMANDS = [
    ["search", "olap -range", "--seed", "A5=2", "--type", "Paper", "-k", "0", "--tiers"],
    ["search", "olap, icde", "--where", "name != 'Data Cube'", "--diverse", "-k", "3"],
    ["search", "olap cube", "--method", "objectrank"],
    ["search", "olap", "--around", "P6", "--hops", "1"],
    ["search", "--method", "global", "--profile", "mine"],
    ["centrality", "pagerank", '"data cube"', "--type", "Paper"],
    ["centrality", "betweenness", "--undirected", "--relationship", "CITES"],
    ["cluster", "components", "--type", "Paper", "--type", "Venue"],
    ["dense", "community", "--node", "P6"],
    ["patterns", "--size", "1"],
    ["diverse", "P1", "A5"],
]


def values(cypher, name):
    text = "MATCH (n:Graph_paper) WHERE n[$name] IS NOT NULL RETURN n.id AS id, n[$name] AS value"
    return {row["id"]: row["value"] for row in cypher(text, name=name)}


def states(db):
    return {each["name"]: each["outdated"] for each in db.scores()}


def test_a_refresh_gives_what_the_same_command_would(cli, stored, cypher, write):
    rates = write("rates.toml", "[CITES]\nforward = 0.2\nbackward = 0.4\n")
    commands = [*COMMANDS, ["search", "olap", "--rates", rates]]
    stored.set_rates({"CITES": {"forward": 0.5}}, profile="mine")
    for at, command in enumerate(commands):
        assert cli(*command, "--write", f"s{at}").code == 0, command
    assert set(states(stored).values()) == {False}
    before = [values(cypher, f"s{at}") for at in range(len(commands))]

    cypher(NEW_PAPER)
    stored.set_rates({"CITES": {"forward": 0.3}}, profile="mine")
    assert set(states(stored).values()) == {True}
    assert cli("graph", "show").out.count("changed since") == len(commands)
    assert len(cli("scores", "refresh", "--json").json["refreshed"]) == len(commands)
    assert set(states(stored).values()) == {False}
    assert cypher(
        "MATCH (n:_WhyrankTier1|_WhyrankTier2|_WhyrankTier3|_WhyrankTier4 {id: 'P9'}) RETURN n"
    )
    changed = 0
    for at, command in enumerate(commands):
        refreshed = values(cypher, f"s{at}")
        assert cli(*command, "--write", "again").code == 0
        assert refreshed == values(cypher, "again"), command
        changed += refreshed != before[at]
    assert changed >= len(commands) - 2


def test_only_a_change_to_what_they_came_from_outdates_scores(stored, cypher):
    cypher("MATCH (p:Paper) SET p.stars = 1")
    graph = stored.graph()
    stored.write(whyrank.search(graph, "olap"), "all")
    stored.write(whyrank.search(graph, "olap", where="stars > 0"), "starred")
    cypher("CREATE (:Elsewhere)")
    cypher("MATCH (p {id: 'P7'}) SET p.stars = 0")
    assert states(stored) == {"all": False, "starred": True}
    cypher("MATCH (p {id: 'P7'}) SET p.name = 'Data Cubes'")
    assert states(stored) == {"all": True, "starred": True}
    stored.write(whyrank.centrality(stored.graph(), "degree"), "degree")
    stored.refresh_scores("all")
    stored.set_rates({"CITES": {"forward": 0.5}})
    assert states(stored) == {"all": True, "degree": False, "starred": True}


def test_scores_of_a_question_follow_the_property_that_it_tests(stored, cypher):
    cypher("MATCH (p:Paper) SET p.year = 1997")
    stored.write(whyrank.search(stored.graph(), "papers after 1995"), "late")
    cypher("MATCH (p {id: 'P7'}) SET p.year = 1995")
    assert states(stored) == {"late": True}
    stored.refresh_scores("late")
    assert len(cypher("MATCH (p:Paper) WHERE p.late > 0 RETURN p")) == 3


def test_a_copy_is_named_and_renewed_for_a_refresh(cli, stored, cypher):
    stored.write(whyrank.search(stored.refresh(max_age="1h"), "olap"), "score")
    cypher(NEW_PAPER)
    assert "up to date as of the copy of 20" in cli("scores", "list").out
    stored.refresh_scores()
    assert "P9" in values(cypher, "score")


def test_scores_can_be_read_and_say_when_they_lag(cli, stored, cypher, caplog):
    graph = stored.graph()
    for query in "olap", "agrawal":  # A second write must not be hidden by what was read.
        hits = whyrank.search(graph, query, k=2)
        stored.write(hits, "score")
        for _ in range(2):
            found = whyrank.search(graph, method="global", where="score > 0", show="score")
            assert {h.id: s["score"] for h, s in zip(found, found.shown, strict=True)} == {
                h.id: h.score for h in hits
            }
            assert not found.notices
    assert graph.to_frames("score")[0]["score"].count() == 2

    cypher(NEW_PAPER)
    assert stored.graph().to_frames("score") and "changed since score" in caplog.text
    for command in (
        ["search", "olap", "--show", "score"],
        ["search", "olap", "--where", "not score is null"],
        ["cypher", "top", "property=score"],
    ):
        assert "changed since score" in cli(*command).err
    assert cli("graph", "list", "--json").json["graphs"][0]["written"][0]["outdated"]


def test_what_cannot_be_computed_again_keeps_its_values(cli, stored, cypher):
    cli("feedback", "olap", "--relevant", "P6", "--write", "unsaved")
    cli("search", "--seed", "V2", "--write", "seeded")
    cli("search", "olap", "--write", "plain")
    cypher("MATCH (n {id: 'V2'}) DETACH DELETE n")
    kept = {name: values(cypher, name) for name in ("unsaved", "seeded")}
    refused = cli("scores", "refresh")
    assert refused.code == 1
    assert all(word in refused.err for word in ("unsaved marks", "'V2'", "again: plain"))
    assert kept == {name: values(cypher, name) for name in kept}
    assert states(stored) == {"plain": False, "seeded": True, "unsaved": True}
    assert "There are: plain" in cli("scores", "refresh", "plian").err


def test_an_earlier_releases_scores_are_not_taken_for_the_whole_graphs(stored, cypher):
    hits = whyrank.centrality(stored.graph().select("Paper"), "degree")
    stored.write(hits, "part")
    stored.write(whole := whyrank.search(stored.graph(), "olap"), "whole")
    for name, result in ("part", hits), ("whole", whole):
        earlier = "MATCH (p:_WhyrankProperty {name: $name}) SET p.settings = $settings"
        cypher(earlier, name=name, settings=json.dumps(result.settings))
    assert states(stored)["whole"] is None
    assert stored.refresh_scores() == {"whole": 7}
    assert stored.refresh_scores("part") == {"part": 7}
    with pytest.raises(whyrank.WhyrankError, match="No scores were written as none"):
        stored.refresh_scores("none")
