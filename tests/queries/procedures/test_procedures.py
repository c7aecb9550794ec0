import re

import pytest

import whyrank
from whyrank.queries.procedures.procedures import procedures

EXAMPLES = {
    "schema": {},
    "find": {"text": "olap"},
    "neighbourhood": {"nodes": ["P4"], "hops": 2},
    "edges": {"source": "Paper", "type": "BY", "target": "Author"},
    "between": {"nodes": ["P1", "A5"]},
    "subgraph": {"nodes": ["P4", "P6", "P7"]},
    "top": {"property": "name"},
    "export_keys": {},
    "export_nodes": {"keys": []},
    "export_edges": {"keys": []},
}


def ids(rows):
    return [row["node"]["id"] for row in rows]


def edges(rows):
    return {f"{row['source']['id']}>{row['target']['id']}" for row in rows}


@pytest.mark.parametrize("name", [name for name in procedures() if "live_" not in name])
def test_each_file_runs_as_shown_for_browser(stored, cypher, name):
    given = dict(EXAMPLES[name])
    if "keys" in given:
        given["keys"] = stored.cypher("export_keys")[0]["keys"]
    expected = stored.cypher(name, **given)
    assert expected

    assert len(cypher(stored.cypher_text(name, **given))) == len(expected)
    assert cypher(stored.cypher_text(name))


def test_in_browser_a_node_can_be_changed_to_a_name(stored, cypher):
    text = stored.cypher_text("neighbourhood", nodes="V2").replace('"V2"', '"Data Cube"')
    assert cypher(text)[0]["node"]["id"] == "P7"


def test_a_shown_value_stays_text(stored, cypher):
    text = "\\\" @id(node) $limit \\u0022 \n//\n ';"
    cypher("MATCH (n {id: 'P7'}) SET n.name = $text", text=text)
    assert [row["node"]["id"] for row in cypher(stored.cypher_text("find", text=text))] == ["P7"]


@pytest.mark.parametrize("name", procedures())
def test_each_file_declares_its_parameters_and_suits_an_attached_graph(name):
    procedure = procedures()[name]
    assert set(re.findall(r"\$(\w+)", procedure.text)) == set(procedure.parameters)
    assert re.findall(r"\b(?!row\b|written\b)\w+\.(?:id|name|probability)\b", procedure.text) == []


def test_schema(stored):
    assert [tuple(row.values()) for row in stored.cypher("schema")] == [
        ("Author", None, None, 1), ("Edition", None, None, 1), ("Paper", None, None, 4),
        ("Venue", None, None, 1), ("Edition", "CONTAINS", "Paper", 2), ("Paper", "BY", "Author", 2),
        ("Paper", "CITES", "Paper", 4), ("Venue", "HAS_EDITION", "Edition", 1),
    ]  # fmt: skip


def test_find(stored):
    assert ids(stored.cypher("find", text="data cube")) == ["P7", "P4"]
    assert ids(stored.cypher("find", text="icde", type="Edition")) == ["E3"]
    assert stored.cypher("find", text="' OR true //") == []


def test_neighbourhood_by_hops_types_and_direction(stored):
    def rings(**options):
        rows = stored.cypher(
            "neighbourhood", nodes=["Modeling Multidimensional Databases"], **options
        )
        return {row["node"]["id"]: row["hop"] for row in rows}

    assert rings(hops=2) == {"P6": 0, "A5": 1, "E3": 1, "P4": 1, "P7": 1, "P1": 2, "V2": 2}
    assert rings(hops=5, direction="in") == {"P6": 0, "E3": 1, "P4": 1, "V2": 2}
    assert rings(hops=5, direction="out", types=["CITES"]) == {"P6": 0, "P7": 1}
    assert rings(hops=0) == {"P6": 0}
    assert len(rings(hops=2, limit=3)) == 3


def test_neighbourhood_survives_a_hub(db, write, caplog):
    spokes = "".join(f"hub,leaf{at},{at / 20000}\n" for at in range(20000))
    db.load(write("e.csv", f"source,target,probability\n{spokes}leaf19999,far,1\n"), graph="star")
    rows = db.cypher("neighbourhood", nodes=["leaf0"], hops=4, fanout=2)
    assert ids(rows) == ["leaf0", "hub", "leaf19999", "leaf19998", "far"]
    assert [row["capped"] for row in rows] == [False, True, False, False, False]
    assert db.graph(around="leaf0", fanout=2).node_count == 4
    assert "`fanout`" in caplog.text


def test_edges_between_and_subgraph(stored):
    assert edges(stored.cypher("edges", **EXAMPLES["edges"])) == {"P4>A5", "P6>A5"}
    assert edges(stored.cypher("between", nodes="V2,A5")) == {"V2>E3", "E3>P6", "P6>A5"}
    assert stored.cypher("between", nodes="V2,A5", hops=2) == []
    assert edges(stored.cypher("subgraph", nodes="P4,P6,P7")) == {"P4>P6", "P4>P7", "P6>P7"}


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("nothing", {}, "no procedure"),
        ("find", {}, "needs text="),
        ("find", {"text": "a", "size": 3}, "no parameter size"),
        ("find", {"text": "a", "limit": "-1"}, "whole number"),
        ("neighbourhood", {"nodes": "P1", "direction": "up"}, "one of out"),
        ("neighbourhood", {"nodes": "Data Cueb"}, "nearest are:\n  P7"),
    ],
)
def test_bad_calls(stored, name, given, message):
    with pytest.raises(whyrank.WhyrankError, match=message):
        stored.cypher(name, **given)
