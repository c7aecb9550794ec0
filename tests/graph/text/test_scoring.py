import pytest

from whyrank.graph.text import scoring
from whyrank.graph.text.candidates import Candidates
from whyrank.graph.text.corpus import Named, Pattern
from whyrank.graph.text.parts import Keyword, Part


def words(text, **holders):
    """Only papers hold a word, unless its `holders` are given."""
    keywords = [
        Keyword(word, Pattern.phrase([word]), 1, 1, holders.get(word, {"Paper": 10}))
        for word in text.split()
    ]
    return Part.of_keywords(text, keywords)


def name(text):
    return words(text).with_nodes((Named(text, "Author", text, "name", text),), 1)


def ranked(whole, name=None, items=(), is_scattered=False):
    """The readings that fit, the best first, as the texts of their parts."""
    found = Candidates(whole.text, whole, name, list(items), [], is_scattered, (), ())
    readings = sorted(scoring.readings(found), key=lambda reading: -reading.score)
    return [(r.form, [part.text for part in r.parts]) for r in readings if r.score]


def test_a_name_beats_a_list_which_beats_plain_words():
    found = ranked(words("ada and bob"), name("ada and bob"), [name("ada"), name("bob")])
    assert [form for form, _ in found] == ["name", "list", "words"]


@pytest.mark.parametrize(("names", "form"), [(["ada"], "words"), (["ada", "bob"], "list")])
def test_a_clause_is_an_item_only_among_mostly_names(names, form):
    items = [*map(name, names), words("how locks slow down joins")]
    assert ranked(words("any text"), items=items)[0][0] == form


def test_scattered_words_are_split_by_the_type_that_holds_them():
    whole = words("birch data cube", birch={"Author": 20, "Paper": 1})
    assert ranked(whole, is_scattered=True)[0] == ("names and topic", ["birch", "data cube"])
    assert ranked(whole) == [("words", ["birch data cube"])]
    assert ranked(words("data cube"), is_scattered=True) == [("words", ["data cube"])]
