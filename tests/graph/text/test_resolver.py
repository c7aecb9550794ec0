import pandas as pd
import pytest

import whyrank

NODES = [
    ("G1", "Gene", "RPE65", None, "Q16518"),
    ("G2", "Gene", "NF-1", "Neurofibromin", "P21359"),
    ("F1", "Film", "Heat (1995)", None, "seen by X7046 people"),
    ("F2", "Film", "Toy Story", None, None),
    ("F3", "Film", "Toy Story 2", None, None),
    ("F4", "Film", "Toy Stories", None, None),
    ("A1", "Person", "Al Stonebraker", None, None),
    ("A2", "Person", "Michael Stonebraker", None, None),
    ("A3", "Person", "Stonebrakers Trio", None, None),
]
GRAPH = whyrank.Graph.from_frames(
    pd.DataFrame(NODES, columns=["id", "type", "name", "synonyms", "abstract"]),
    pd.DataFrame({"source": ["A2", "A3", "A3"], "target": ["F1", "F1", "F2"]}),
)


@pytest.mark.parametrize(
    ("typed", "id_"),
    [
        ("RPE-65", "G1"), ("rpe 65", "G1"), ("Q16518", "G1"), ("g1", "G1"), ("NF1", "G2"),
        ("neurofibromin", "G2"), ("heat", "F1"), ("toy story", "F2"), ("toy stories", "F4"),
    ],
)  # fmt: skip
def test_a_name_means_the_same_everywhere(typed, id_, tmp_path):
    (file := tmp_path / "seeds.txt").write_text(typed)
    assert GRAPH.node(typed).id == GRAPH.finder().suggestions(typed)[0].id == id_
    assert whyrank.read_seeds(file, GRAPH) == {id_: 1}
    assert whyrank.search(GRAPH, seeds=id_, among=[typed]).ids == [id_]
    assert whyrank.search(GRAPH, f"{typed}, A1").reading["parts"][0]["nodes"][0]["id"] == id_


def test_a_loose_name_takes_no_weight_comment_or_passing_word(tmp_path):
    (file := tmp_path / "seeds.txt").write_text("# heat\nToy Story, 2\nRPE-65 3\nX7046\n")
    seeds = whyrank.read_seeds(file, GRAPH)
    assert (seeds, seeds.notices[0].data["names"]) == ({"F2": 2, "G1": 3}, ["X7046"])


@pytest.mark.parametrize("typed", ["stonebraker", "Stonebreaker"])
def test_an_exact_word_comes_before_its_stem_and_the_well_known_first(typed, tmp_path):
    assert [node.id for node in GRAPH.finder().suggestions(typed)] == ["A2", "A1", "A3"]
    with pytest.raises(whyrank.NodeError, match=r"(?s)nearest are:\n  A2.*add near=True"):
        whyrank.search(GRAPH, seeds=typed)
    (file := tmp_path / "seeds.txt").write_text(f"{typed}, 2")
    for seeds in ({typed: 2}, whyrank.read_seeds(file, GRAPH, near=True)):
        hits = whyrank.search(GRAPH, seeds=seeds, near=True)
        assert hits.settings["seeds"] == {"A2": 2}
        assert hits.notes == (f"Took Michael Stonebraker (Person A2) for {typed!r}.",)
