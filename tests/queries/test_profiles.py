from concurrent.futures import ThreadPoolExecutor

import pytest

import whyrank


def teach(db, query, node, profile="me", **options):
    hits = whyrank.search(db.graph(profile=profile, new_profile=True), query, k=3)
    return whyrank.feedback(hits, node, **options)


def test_judgements_accumulate_under_a_name_across_connections(stored, paper):
    stored.save_feedback(teach(stored, "olap", "P6"))
    with whyrank.connect() as later:
        saved = later.save_feedback(teach(later, "icde", "P1"))
    graph = stored.graph(profile="me")
    assert [j.relevant for j in graph.profile.judgements] == [["P6"], ["P1"]]
    assert graph.rates == saved.rates != paper.rates
    assert stored.graph().rates == paper.rates
    with pytest.raises(whyrank.DatabaseError, match=r"no profile 'you'.*default, me"):
        stored.graph(profile="you")


def test_two_saves_from_one_starting_point_both_count(stored):
    first, second = teach(stored, "olap", "P6"), teach(stored, "icde", "P1")
    stored.save_feedback(first)
    assert len(stored.save_feedback(second).graph.profile.judgements) == 2
    assert [v["judgements"] for v in stored.rates_history(profile="me")] == [1, 2]


def test_any_version_can_be_restored(stored, paper):
    first = stored.save_feedback(teach(stored, "olap", "P6", method="both"))
    stored.save_feedback(teach(stored, "icde", "P1"))
    stored.set_rates(None, profile="me")
    assert stored.graph(profile="me").rates == paper.rates
    assert stored.restore_rates(1, profile="me") == first.rates
    graph = stored.graph(profile="me")
    assert (graph.rates, len(graph.profile.judgements)) == (first.rates, 1)
    assert whyrank.search(graph, "olap").base.keywords == first.query
    assert [v["note"] for v in stored.rates_history()][2:] == ["reset", "restored version 1"]
    with pytest.raises(whyrank.DatabaseError, match="no version 9"):
        stored.restore_rates(9, profile="me")


def test_the_command_line_takes_several_nodes_after_one_flag(cli, stored):
    marks = ["--relevant", "P6", "A5", "--irrelevant", "P1", "P4"]
    saved = cli("feedback", "olap", *marks, "--save", "--profile", "me", "--json").json
    assert (saved["relevant"], saved["irrelevant"]) == (["P6", "A5"], ["P1", "P4"])
    found = cli("search", "olap", "--profile", "me", "--json").json["results"]
    assert [r["id"] for r in found] == [r["id"] for r in saved["results"]]
    assert "gradient feedback on olap" in cli("rates", "history").out
    assert cli("rates", "restore", 1, "--profile", "me", "--json").json["rates"] == saved["rates"]
    shown = cli("feedback", "olap", "--relevant", "P7", "--method", "both").out
    assert all(word in shown for word in ("term", "CITES forward", "was", "relevant"))


def test_saves_at_the_same_time_all_count(stored):
    def save(node):
        with whyrank.connect() as db:
            db.save_feedback(whyrank.feedback(whyrank.search(db.graph(), "olap"), node))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(save, ["P4", "P6", "P7"]))
    assert sorted(j.relevant[0] for j in stored.graph().profile.judgements) == ["P4", "P6", "P7"]
