from tests.graph.text.test_reading import GRAPH
from whyrank.graph.text import candidates, syntax


def find(query):
    return candidates.find(syntax.parse(query, GRAPH.schema.node_types), GRAPH.corpus())


def ids(parts):
    return [[node.id for node in part.nodes] for part in parts]


def test_a_name_is_also_a_candidate_as_words():
    found = find("Intellectual disability, mild")
    assert ids([found.whole.name]) == [["HP:3"]]
    assert [k.word for k in found.whole.words.keywords] == ["intellectual", "disability", "mild"]


def test_the_longer_of_two_overlapping_mentions_stays():
    found = find("HP:2 neonatal Alder syndrome locking")
    assert found.is_scattered
    assert ids(found.mentions) == [["HP:2"], ["D2"]]


def test_a_sign_inside_a_name_is_no_sign():
    assert [k.word for k in find("sorting -based").excluded] == ["based"]
    assert find("Sorting -based joins").excluded == ()
    assert find("alder diseases").types == ("Disease",)
    assert find("recurrent diseases").types == ()
