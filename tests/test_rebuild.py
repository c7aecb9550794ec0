"""`benchmarks/rebuild.py`, on sources of a few lines."""

import pytest

import whyrank
from benchmarks import common
from benchmarks.rebuild import rebuild
from tests.support import loaded

BIB = """\
@article{journals/x/Citing,
  title = {Trees & <Graphs>},
  cite = {...},
  cite = {conf/y/Cited},
  author = {Ann Öz and Bo Li}
}
@article{journals/x/Alone,
  title = {Neither Cites Nor Is Cited},
  author = {Cy Day}
}
"""


@pytest.fixture(autouse=True)
def empty_folders(tmp_path, monkeypatch):
    monkeypatch.setattr(common, "DATA", tmp_path / "data")
    monkeypatch.setattr(common, "JUDGED", tmp_path / "judged")


def test_the_dblp_core_has_what_cites_or_is_cited(write, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"No \.bib file"):
        rebuild("dblp-core", tmp_path)
    for folder in "conf", "journals":
        (tmp_path / folder).mkdir()
    write("journals/x.bib", BIB)
    write("conf/y.bib", "@inproceedings{conf/y/Cited,\n  title = {Roots},\n  author = {}\n}\n")
    _, nodes, edges = loaded(rebuild("dblp-core", tmp_path))
    assert {n["name"] for n in nodes.values()} == {"Trees & <Graphs>", "Roots", "Ann Öz", "Bo Li"}
    assert ("journals/x/Citing", "CITES", "conf/y/Cited") in edges


def test_likes_are_split_by_the_seed_and_nothing_is_overwritten(write, tmp_path, monkeypatch):
    write("movies.csv", "movieId,title,genres\n1,Up,Comedy|Drama\n2,Down,(no genres listed)\n")
    ratings = (f"{user},1,4.0,0\n{user},2,3.5,0\n" for user in range(50))
    write("ratings.csv", "userId,movieId,rating,timestamp\n" + "".join(ratings))
    held = []
    for at, seed in enumerate((0, 0, 1)):
        monkeypatch.setattr(common, "JUDGED", tmp_path / str(at))
        folder = rebuild("movielens", tmp_path, seed)
        held.append(loaded(folder / "test.csv.gz")[2].keys())
    assert held[0] == held[1] != held[2]
    _, nodes, known = loaded(folder / "nodes.csv.gz", folder / "edges.csv.gz")
    assert nodes["Movie:1"]["name"] == "Up" and "Movie:2" not in nodes
    assert len(known) + len(held[2]) == 52 and held[2].isdisjoint(known)
    with pytest.raises(FileExistsError):
        rebuild("movielens", tmp_path)


def test_a_published_split_keeps_its_parts(write, tmp_path):
    for part, row in {
        "train": "a\t_is_a\tb",
        "valid": "b\t_is_a\tc",
        "test": "a\t_is_a\tc",
    }.items():
        write(f"{part}.txt", row + "\n")
    folder = rebuild("wn18rr", tmp_path)
    graph = whyrank.read(folder / "nodes.csv.gz", folder / "edges.csv.gz")
    assert graph.counts() == {"nodes": {"Entity": 3}, "edges": {"IS_A": 1}}
    assert [*loaded(folder / "test.csv.gz")[2]] == [("Entity:a", "IS_A", "Entity:c")]
