import pytest

from tests.support import wide_frames, wide_graph
from whyrank.graph.rates import Rates

AS_AN_EARLIER_RELEASE = "MATCH (entry:_WhyrankGraph) REMOVE entry.wide_rates"


@pytest.fixture
def files(write):
    nodes, edges = (frame.to_csv(index=False) for frame in wide_frames())
    return write("nodes.csv", nodes), write("edges.csv", edges)


def test_a_loaded_graph_and_its_parts_have_the_rates_of_its_files(db, files):
    db.load(*files, graph="wide", symmetric=["R0"])
    rates = wide_graph().rates
    part = db.graph("wide", around="n20", hops=1).rates
    assert part == {channel: rates[channel] for channel in part}
    assert db.graph("wide").rates == rates
    assert db.subset("part", "wide", around="n20").rates == part


def test_an_earlier_release_s_graph_keeps_its_rates_until_they_are_reset(db, cypher, files, write):
    db.load(*files, graph="wide", symmetric=["R0"])
    cypher(AS_AN_EARLIER_RELEASE)
    even = Rates.even(wide_graph().schema)
    assert db.graph("wide").rates == even
    db.load(write("more.csv", "source,target,type\nn8,n9,R1\n"), graph="wide", append=True)
    assert db.graph("wide").rates == even
    assert db.set_rates(None, "wide") == db.graph("wide").rates == wide_graph().rates
    assert db.restore_rates(1, "wide") == even


def test_an_attached_graph_is_widened_only_if_it_is_new(db, cypher):
    cypher("UNWIND range(1, 20) AS at CREATE (:Item)-[:$('R' + at)]->(:Item)")
    db.attach("mine")
    assert set(db.graph("mine").rates.values()) == {1}
    cypher(AS_AN_EARLIER_RELEASE)
    cypher("CREATE (:Item)-[:NEW]->(:Item)")
    db.attach("mine")
    assert db.graph("mine").rates.outgoing()["Item"] <= 1
    db.attach("mine", fresh=True)
    assert db.graph("mine").rates.outgoing()["Item"] == 42
