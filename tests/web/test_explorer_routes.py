import pytest

from tests.web.test_api import get


def test_a_node_has_its_properties_and_its_neighbours_by_relationship(url):
    node = get(url, "node", id="P7", k=2).json()
    assert (node["id"], node["type"], node["name"]) == ("P7", "Paper", "Data Cube")
    assert isinstance(node["properties"], dict)
    [cited] = [group for group in node["neighbours"] if group["relationship"] == "CITES"]
    assert (cited["direction"], cited["count"], len(cited["nodes"])) == ("in", 6, 2)
    pages = [
        get(url, "node", id="P7", relationship="CITES", offset=offset, k=4).json()["neighbours"]
        for offset in (0, 4, 8)
    ]
    ids = [each["id"] for [group] in pages for each in group["nodes"]]
    assert len(ids) == len(set(ids)) == 6
    assert (
        get(url, "node", id="nobody").status_code
        == get(url, "explain", q="olap", node="nobody").status_code
    )
    assert "It has: " in get(url, "node", id="P7", relationship="LIKES").json()["detail"]


def test_pages_of_results_join_up_and_details_only_add(url):
    whole = get(url, "search", q="olap", k=7).json()["results"]
    later = get(url, "search", q="olap", offset=3, k=4, details=True).json()["results"]
    assert set(whole[0]) == {"id", "type", "name", "score"}
    assert [hit["id"] for hit in later] == [hit["id"] for hit in whole[3:]]
    assert all(hit["why"] and "".join(hit["marked_name"]) == hit["name"] for hit in later)


@pytest.mark.parametrize("query", ["olap", "R. Agrawal, olap"])
def test_a_brief_explanation_has_the_numbers_of_the_whole_one(url, query):
    whole, brief = (get(url, "explain", q=query, node="P7", brief=b).json() for b in (False, True))
    assert (bool(whole["edges"]), brief["edges"]) == (True, [])
    assert "picture" not in whole or whole["picture"] is None
    assert all(whole[key] == brief[key] for key in ("score", "rank", "sources", "paths"))
