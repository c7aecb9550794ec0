import pytest

from whyrank.graph.text.syntax import parse


@pytest.mark.parametrize(
    ("query", "conjuncts"),
    [
        ("seizure; fits, and ataxia", [["seizure"], ["fits"], ["ataxia"]]),
        ("Ullman and Sagiv, datalog", [["Ullman", "Sagiv"], ["datalog"]]),
        ('"war, and peace" 1,000', [['"war, and peace" 1,000']]),
        ("Portland, OR ", [["Portland"], ["OR"]]),
    ],
)
def test_list_signs_cut_a_text_except_in_quotes_and_numbers(query, conjuncts):
    [subject] = parse(query, []).subjects
    assert [piece.conjuncts for piece in subject.pieces] == conjuncts


def test_a_request_for_a_type_is_one_more_subject():
    typed, plain = parse("ataxia, eye genes -mouse", ["Disease", "Gene"]).subjects
    assert (typed.text, typed.types) == ("ataxia, eye", ("Gene",))
    assert typed.shortened == [plain.text, "eye genes"]
    assert (plain.text.strip(), plain.types) == ("ataxia, eye genes", ())
