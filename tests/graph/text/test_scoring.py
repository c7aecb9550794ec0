import pandas as pd
import pytest

import whyrank

TITLES = ["Hash Joins", *(f"Hash joins, part {n}" for n in range(40)), "Birch trees and joins"]
WRITTEN = {"Ada B. Birch": range(1, 41), "Ada Birch": [0], "Bo Birch": [0, 1], "Cy Birches": [2]}
NODES = [(f"P{n}", "Paper", title) for n, title in enumerate(TITLES)]
NODES += [(name, "Author", name) for name in WRITTEN]
NODES += [("V1", "Venue", "Elm"), ("V2", "Venue", "Elm"), ("V3", "Venue", "Locks, and Keys")]
NODES += [("V4", "Venue", "Locks"), ("V5", "Venue", "Keys")]
EDGES = [(f"P{n}", name) for name, papers in WRITTEN.items() for n in papers]
EDGES += [("P1", "V1"), ("P2", "V2"), ("P3", "V2")]
GRAPH = whyrank.Graph.from_frames(
    pd.DataFrame(NODES, columns=["id", "type", "name"]),
    pd.DataFrame(EDGES, columns=["source", "target"]),
)


@pytest.mark.parametrize(
    ("query", "best", "next_best"),
    [
        ("hash joins", 'the subject "hash joins"', "the words hash, joins"),
        ("Hash Joins", "Hash Joins (Paper)", "the words hash, joins"),
        ("hash joins, part 7", "Hash joins, part 7 (Paper)", "the words hash, joins, part, 7"),
        ("locks, and keys", "Locks, and Keys (Venue)", "the words locks, keys"),
        ("birch", "the word birch", "Ada B. Birch (Author), Bo Birch (Author) and 1 more"),
        ("Ada Birch", "Ada B. Birch (Author), Ada Birch (Author)", "Ada B. Birch (Author)"),
        ("Bo Birch", "Bo Birch (Author)", "the words bo, birch"),
        ("birch joins", "Ada B. Birch (Author) and the word joins", "Bo Birch (Author) and the"),
        ("B. Birch joins", "Ada B. Birch (Author) and the word joins", "Bo Birch (Author) and the"),
        ("birches hash", "Cy Birches (Author) and the word hash", "the words birches, hash"),
        ("birch trees", "the words birch, trees", ""),
        ("hash, how joins slow down trees", "the words hash, joins, trees", ""),
    ],
)
def test_evidence_decides_among_the_readings(query, best, next_best):
    reading = whyrank.search(GRAPH, query).reading
    assert reading["summary"].startswith(best)
    assert "".join(other["summary"] for other in reading["others"]).startswith(next_best)


def test_the_better_known_of_two_namesakes_comes_first():
    assert whyrank.search(GRAPH, "elm").ids[:1] == ["V2"]
