import csv
import io
import os
import pty
import subprocess
import sys

import pytest

from tests.support import ROOT

PAPERS = ROOT / "examples" / "papers"


def test_each_line_is_searched_as_it_would_be_alone(cli, write):
    file = write("queries.txt", "olap\n\nzebra\n=data\tcube\nolap\n")
    done = cli("search", "--queries", file, "-f", PAPERS, "-k", 2, "--json")
    queries = done.json["queries"]
    assert [(q["id"], q["query"]) for q in queries] == [
        ("1", "olap"), ("3", "zebra"), ("4", "=data cube"), ("5", "olap")
    ]  # fmt: skip
    alone = cli("search", "olap", "-f", PAPERS, "-k", 2, "--json").json
    assert queries[0].keys() == {"id", "query", *alone}
    assert queries[0]["results"] == [pytest.approx(row) for row in alone["results"]]
    assert (queries[1]["results"], "zebra" in queries[1]["notes"][0]) == ([], True)
    assert done.err.splitlines()[-1].startswith("Query 3: No node contains 'zebra'")

    printed = cli("search", "--queries", file, "-f", PAPERS, "-k", 2, "--csv").out
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [(row["query_id"], row["rank"]) for row in rows] == [(q, r) for q in "145" for r in "12"]
    assert rows[2]["query"] == "'=data cube"
    assert "3: zebra\nNo results." in cli("search", "--queries", file, "-f", PAPERS).out


def test_beirs_file_may_have_seeds_and_an_empty_query(cli, write):
    lines = '{"_id": "a", "text": ""}', '{"_id": "b", "seeds": ["P6"]}', '{"text": "olap"}'
    done = cli("search", "--queries", write("q.jsonl", "\n".join(lines)), "-f", PAPERS, "--json")
    firsts = {q["id"]: [row["id"] for row in q["results"][:1]] for q in done.json["queries"]}
    assert firsts == {"a": [], "b": ["P6"], "3": ["P1"]}


@pytest.mark.parametrize(
    "more", [["olap"], ["--seed", "P1"], ["--write", "x"], ["--json", "--csv"]]
)
def test_what_cannot_go_with_a_file_is_refused(cli, write, more):
    assert cli("search", "--queries", write("q.txt", "olap"), "-f", PAPERS, *more).code == 2


def test_the_progress_bar_leaves_piped_data_alone(write):
    command = ["search", "--queries", write("q.txt", "olap"), "-f", PAPERS, "--csv", "-k", "1"]
    screen, terminal = pty.openpty()
    done = subprocess.run(
        [sys.executable, "-m", "whyrank", *command],
        stdout=subprocess.PIPE, stderr=terminal, text=True, env=os.environ | {"TERM": "xterm"},
    )  # fmt: skip
    shown = os.read(screen, 1 << 16).decode(errors="replace")
    os.close(screen), os.close(terminal)
    assert done.stdout.splitlines()[1].startswith("1,olap,1,P1,")
    assert "Searching" in shown


def test_the_encoding_is_that_of_seeds_queries_and_labels_too(cli, db, write, tmp_path):
    db.load(write("e.csv", "source,target\nGödel,Escher\nEscher,Bach\n"), graph="g")
    seeds, topics, qrels = (tmp_path / name for name in ("seeds.txt", "topics.tsv", "qrels.tsv"))
    for path, text in (seeds, "Gödel\n"), (topics, "1\tgödel\n"), (qrels, "1 0 Gödel 1\n"):
        path.write_text(text, encoding="cp1252")
    for command in (
        ("search", "--seeds", seeds),
        ("search", "--queries", seeds),
        ("evaluate", "--queries", topics, "--qrels", qrels),
    ):
        assert "--encoding cp1252" in cli(*command).err
        assert "score" in cli(*command, "--encoding", "cp1252", "--csv").out.replace("MRR", "score")
