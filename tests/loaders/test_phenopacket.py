import json

import pytest

import whyrank
from tests.graph.text.test_reading import GRAPH


def case(key="phenotypicFeatures", flag="excluded"):
    features = [
        {"type": {"id": "HP:1", "label": "Fits"}, flag: False},
        {"type": {"id": "HP:0", "label": "Hypotonia"}},
        {"type": {"id": "HP:9", "label": "Unheard of"}},
        {"type": {"id": "HP:3", "label": "Mild"}, flag: True},
    ]
    return {"id": "a", key: features, "diseases": [{"term": {"id": "D2"}}]}


@pytest.fixture
def read(tmp_path):
    def from_json(document):
        (file := tmp_path / "case.json").write_text(json.dumps(document, indent=1))
        return whyrank.read_seeds(file, GRAPH)

    return from_json


@pytest.mark.parametrize(
    "document",
    [case(), case("phenotypic_features", "negated"), {"proband": case()}, {"members": [case()]}],
)
def test_the_observed_terms_are_seeds_that_all_match(document, read):
    hits = whyrank.search(GRAPH, seeds=read(document))
    assert list(hits) == list(whyrank.search(GRAPH, seeds=["HP:1", "HP:2"], match="all"))
    assert hits.notes == (
        "1 of the 3 seeds in case.json fit no node: 'Unheard of (HP:9)'.",
        "Excluded in case.json, which leaves no result out: Mild (HP:3).",
    )


@pytest.mark.parametrize("options", [{"match": "any"}, {"method": "objectrank2"}])
def test_they_can_still_add_up(options, read):
    assert whyrank.search(GRAPH, seeds=read(case()), **options).reading["match"] == "any"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([case(), case()], "2 cases"),
        ({"id": "a"}, "no phenopacket"),
        ({"phenotypicFeatures": case()["phenotypicFeatures"][3:]}, "no observed"),
        ({"phenotypicFeatures": ["HP:1"]}, "feature 1 has no type"),
    ],
)
def test_what_is_not_one_case_is_refused(document, message, read):
    with pytest.raises(whyrank.InputError, match=message):
        read(document)
