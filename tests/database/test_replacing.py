"""What users add in Cypher outlasts a replace, or goes only with their word."""

from unittest.mock import Mock

import pytest

import whyrank
from tests.support import content
from whyrank.queries import connection
from whyrank.queries.read import stored_records
from whyrank.queries.write import switching, writer

EDITS = """
MATCH (a:Graph_g {id: 'a'})-[e:LINK]->(b {id: 'b'}), (c:Graph_g {id: 'c'})
SET a.note = 'read', a.seen = date('2020-02-03'), a:Favourite, e.doubt = [1, 2]
CREATE (b)-[:LINK]->(c), (c)-[:LINK {why: 'mine'}]->(a), (:Reader {id: 'me'})-[:`A @id(x)`]->(b),
       (b)-[:TAGGED]->(:Graph_g:Tag {id: 'tag', name: 'To do'})
"""


@pytest.fixture(params=["at once", "in batches"])
def either_way(request, monkeypatch):
    if request.param == "in batches":
        monkeypatch.setattr(switching, "AT_ONCE", 0)
        monkeypatch.setattr(connection, "CHANGES", 2)


@pytest.fixture
def load(db, write):
    def load_rows(edges="a,b b,c c,d", nodes="a,1 b,2", **options):
        rows = {
            "nodes.csv": ["id,size", *nodes.split()],
            "edges.csv": ["source,target,type", *(f"{edge},LINK" for edge in edges.split())],
            "names.csv": ["id,name", *(f"{n},{n}" for n in sorted(set(edges) - set(", ")))],
        }
        tables = [write(name, "\n".join(lines)) for name, lines in rows.items()]
        return db.load(*tables, graph="g", **options)

    return load_rows


def everything(cypher):
    """Without whyrank's catalog."""
    nodes = cypher("MATCH (n) WHERE n.id IS NOT NULL RETURN labels(n) AS labels, n {.*} AS values")
    edges = cypher("MATCH (s)-[e]->(t) RETURN s.id, type(e), t.id, e {.*}")
    return (
        sorted(str([sorted(n["labels"]), sorted(n["values"].items())]) for n in nodes),
        sorted(str([*edge.values()]) for edge in edges),
    )


@pytest.mark.usefixtures("either_way")
def test_edits_are_carried_over_to_the_nodes_that_stay(db, load, cypher):
    changed = "a,b b,c c,e", "a,5 b,2"
    load(*changed)
    cypher(EDITS)
    wanted = everything(cypher)
    cypher("MATCH (n:Reader) DETACH DELETE n")
    db.drop("g")

    load()
    cypher(EDITS)
    db.write(whyrank.search(db.graph(), method="global", k=0), "score", tiers=True)
    assert load(*changed, replace=True).notes[-1] == (
        "Kept your 1 node (Tag), 4 relationships (LINK, A @id(x), TAGGED), 1 label (Favourite) "
        "and 3 properties (doubt, note, seen)."
    )
    assert everything(cypher) == wanted
    load(*changed, replace=True)  # They are still the user's.
    assert everything(cypher) == wanted


@pytest.mark.parametrize(
    ("edit", "loss"),
    [
        ("MATCH (d {id: 'd'}) SET d.note = 1, d:Best", r"1 label \(Best\) and 1 property \(note\)"),
        ("MATCH (d {id: 'd'}) CREATE (:Reader)-[:LIKES]->(d)", r"1 relationship \(LIKES\)"),
        ("MATCH ({id: 'b'})-[e]->({id: 'c'}) SET e.note = 1", r"1 property \(note\)"),
        ("MATCH (a {id: 'a'}) SET a.size = 9", r"1 property \(size\)"),
    ],
)
def test_what_would_go_is_counted_and_needs_a_yes(db, load, cypher, edit, loss):
    load()
    cypher(edit)
    before = everything(cypher)
    with pytest.raises(whyrank.DatabaseError, match=f"would lose {loss} that you .* discard=True"):
        load("a,b a,c", replace=True)
    assert everything(cypher) == before
    assert load("a,b a,c", replace=True, discard=True).notes[-1].startswith("Discarded 1 ")
    assert db.added_to("g") == ""


@pytest.mark.usefixtures("either_way")
def test_an_edit_during_a_replace_is_not_lost(db, load, cypher, monkeypatch):
    load()
    stage = switching.stage
    edit = "MATCH (d:Graph_g {id: 'd'}) SET d.note = 'late'"
    monkeypatch.setattr(switching, "stage", lambda *a: stage(*a) or cypher(edit))
    with pytest.raises(whyrank.DatabaseError, match="edited meanwhile"):
        load("a,b", replace=True)
    assert cypher("MATCH (n {id: 'd'}) RETURN n.note AS note") == [{"note": "late"}]
    assert db.graph().node_count == 4


@pytest.mark.parametrize(("killed_in", "nodes"), [("carry", 4), ("unlink", 3)])
def test_a_reader_settles_a_switch_that_was_killed(db, load, cypher, monkeypatch, killed_in, nodes):
    load()
    cypher("MATCH (a {id: 'a'}) SET a.note = 1 CREATE (:Reader)-[:LIKES]->(a)")
    monkeypatch.setattr(switching, "AT_ONCE", 0)
    monkeypatch.setattr(switching.EditPlan, killed_in, Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        load("a,b b,c", replace=True)
    assert db.graph().node_count == nodes
    assert cypher("MATCH (:Reader)-->(a) RETURN a.note AS note") == [{"note": 1}]


def test_a_graph_with_no_ledger_keeps_what_is_plainly_foreign_and_asks_about_the_rest(load, cypher):
    load()
    cypher("MATCH (a {id: 'a'}), (c {id: 'c'}) SET a.note = 1 CREATE (a)-[:SEE]->(c)-[:LINK]->(a)")
    before, forget = everything(cypher), "MATCH (l:_WhyrankLedger) DELETE l"
    cypher(forget)
    load(replace=True)
    assert everything(cypher) == before
    cypher(forget)
    with pytest.raises(whyrank.DatabaseError, match=r"1 node \(Node\) and 2 rel.* may be your"):
        load("a,b b,c", replace=True)
    report = load("a,b b,c", replace=True, discard=True)
    assert "Kept 1 relationship (SEE) and 1 property (note) that the new" in " ".join(report.notes)


def test_an_append_to_a_graph_with_no_ledger_overwrites_no_value_unasked(db, load, cypher, write):
    load()
    cypher("MATCH (l:_WhyrankLedger) DELETE l")
    more = write("more.csv", "source,target,type,year\na,b,LINK,1999\na,d,LINK,2001\n")
    db.load(more, graph="g", append=True)
    db.load(more, graph="g", append=True)
    cypher("MATCH ({id: 'a'})-[e]->({id: 'b'}) SET e.year = 2000")
    with pytest.raises(whyrank.DatabaseError, match=r"1 property \(year\).* may be your"):
        db.load(more, graph="g", append=True)
    db.load(more, graph="g", append=True, discard=True)
    assert cypher("MATCH ({id: 'a'})-[e]->({id: 'b'}) RETURN e.year AS y") == [{"y": 1999}]


def test_an_append_is_no_edit_and_overwrites_none_unasked(db, load, cypher, write):
    load(symmetric=["LINK"])
    more = write("more.csv", "source,target,type,year\nb,a,LINK,1999\na,d,LINK,2001\n")
    db.load(more, graph="g", append=True)
    assert db.added_to("g") == ""
    cypher("MATCH ({id: 'a'})-[e]-({id: 'b'}) SET e.year = 2000")
    with pytest.raises(whyrank.DatabaseError, match=r"would overwrite 1 property \(year\)"):
        db.load(more, graph="g", append=True)


def test_only_the_same_files_finish_an_append(db, load, write, monkeypatch):
    load()
    first, other = (write(f"{n}.csv", f"id,name\n{n},{n}\n") for n in "xy")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(writer, "merge", Mock(side_effect=KeyboardInterrupt))
        db.load(first, graph="g", append=True)
    with pytest.raises(whyrank.DatabaseError, match="append of graph 'g' has not finished"):
        db.load(other, graph="g", append=True)
    db.load(first, graph="g", append=True)
    assert list(db.graph().nodes.ids) == [*"abcdx"]


def test_the_commands_count_the_edits_in_their_questions(load, cypher, cli, write):
    load()
    cypher("MATCH (d {id: 'd'}) SET d.note = 1 CREATE (:Reader)-[:LIKES]->(d)")
    counted = "1 relationship (LIKES) and 1 property (note) that you added"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdin", None)
        assert counted in cli("graph", "drop", "g").err
        replace = "load", write("e.csv", "source,target\na,b\n"), "-g", "g", "--replace"
        assert counted in " ".join(cli(*replace).err.split())
        assert cli(*replace, "--yes").code == 0


def test_an_export_that_a_replace_overtakes_is_begun_again(db, load, monkeypatch, tmp_path):
    load()
    look_up = stored_records.element_ids

    def overtaken(*arguments):
        found = look_up(*arguments)
        monkeypatch.undo()
        load("a,b b,e", replace=True)
        return found

    monkeypatch.setattr(stored_records, "element_ids", overtaken)
    db.export(tmp_path / "g.graphml")
    assert content(whyrank.read(tmp_path / "g.graphml")) == content(db.graph())


def test_a_name_that_neo4j_refuses_is_refused_before_any_write(db, write):
    with pytest.raises(whyrank.InputError, match="no NUL"):
        db.load(write("g.json", '{"nodes": [{"id": "a", "x\\u0000": 1}], "links": []}'), graph="g")
    assert db.graphs() == []
