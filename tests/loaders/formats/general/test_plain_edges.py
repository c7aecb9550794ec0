"""The column reader gives what the row reader gives, errors and their lines included."""

import random

import whyrank
from tests.support import loaded
from whyrank.loaders.files import input_file
from whyrank.loaders.formats.general import tables

ODD_IDS = [
    '"a"',
    ' "b"',
    '"c" ',
    '"a,b"',
    '"a""b"',
    'a"b',
    '"a',
    '"a\nb"',
    "\xa0é\x1f",
    "",
    "source",
]
ODD_TYPES = ["binds to", '"R"', "", "Undirected"]
ODD_PROBABILITIES = ["", "NA", "50%", '"0,5"', " .25", "2", "high"]
ODD_LINES = ["", "a", "a,b", ",,,", "a,b,R,1,x", "a,b,R,1,", "source,target,type,probability"]


def random_table(rng):
    def cell(usual, odd):
        return rng.choice(odd) if rng.random() < 0.02 else rng.choice(usual)

    columns = [("abcdef", ODD_IDS)] * 2 + [("RS", ODD_TYPES), (["1", "0.5"], ODD_PROBABILITIES)]
    rows = [cell([",".join(cell(*column) for column in columns)], ODD_LINES) for _ in range(20)]
    text = "\n".join(["source,target,type,probability", *rows]) + rng.choice(["", "\n"])
    return text.replace(",", rng.choice(",;\t"))


def outcome(path):
    try:
        return loaded(path)
    except whyrank.InputError as error:
        return str(error)


def test_columns_and_rows_agree_on_messy_tables(write, monkeypatch):
    rng, by_columns, taken = random.Random(0), tables.plain_edges, []

    def counted(table):
        block = by_columns(table)
        taken.append(len(block.sources) if block else 0)
        return block

    monkeypatch.setattr(input_file, "_BLOCK", 40)
    for _ in range(400):
        path = write("edges.csv", random_table(rng))
        monkeypatch.setattr(tables, "plain_edges", counted)
        quick = outcome(path)
        monkeypatch.setattr(tables, "plain_edges", lambda _: None)
        assert quick == outcome(path), path.read_text()
    assert {0, 20} < set(taken)
