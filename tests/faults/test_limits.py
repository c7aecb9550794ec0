import bz2
import gzip
import io
import resource
import subprocess
import sys
import zipfile

import pytest

import whyrank
from whyrank import limits

RECORD = '<dblp><article key="a"><title>{}</title></article></dblp>'
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(11))


def zipped(name, data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return buffer.getvalue()


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


CASES = {
    "line 2: this line has more than": lambda: "id\n" + "a," * limits.LINE,
    "field larger than": lambda: 'id\n"' + "a b c d\n" * (limits.FIELD // 7),
    "nest more than 200": lambda: RECORD.format("<i>" * 100_000),
    "entities expand": lambda: (
        f'<!DOCTYPE dblp [<!ENTITY e0 "ha">{LAUGHS}]>' + RECORD.format("&e11;")
    ),
    "nests too deeply": lambda: (
        '{"id": "https://openalex.org/W1", "referenced_works": ' + "[" * 100_000
    ),
    "lists nest more than": lambda: "graph [ node [ " + "a [ " * 100_000,
    "nodes and edges need at least": lambda: "*Vertices 99999999999\n",
    "About 200,000,000,000": lambda: (
        "%%MatrixMarket matrix coordinate pattern general\n100000000000 100000000000 0\n"
    ),
    "a term is too long": lambda: '<a:a> <a:b> """' + "a\n" * limits.FIELD,
    "gz: it unpacks to more than": lambda: gzip.compress(b"id\n" + b"\n" * (1 << 24)) * 200,
    "bz2: it unpacks to more than": lambda: bz2.compress(b"a" * (1 << 24)) * 2000,
    "xlsx: it unpacks to more than": lambda: zipped("xl/workbook.xml", b" " * (1 << 26)),
}


@pytest.mark.parametrize("message", CASES)
@pytest.mark.slow
def test_a_file_past_a_limit_is_refused_within_1_gb_and_20_s(message, write):
    file = write("input." + message.partition(":")[0][:4], CASES[message]())
    command = [sys.executable, "-m", "whyrank", "load", "--dry-run", file]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped)
    assert (done.returncode, message in done.stderr) == (1, True), done.stderr[:500]


def test_arguments_past_a_limit_are_refused(stored, paper):
    hits = whyrank.search(paper, "olap " * (limits.QUERY // 5), k=limits.K)
    whyrank.explain(hits, "P7", radius=limits.HOPS)
    for call in (
        lambda: whyrank.search(paper, "a" * (limits.QUERY + 1)),
        lambda: whyrank.search(paper, "olap", k=limits.K + 1),
        lambda: whyrank.explain(hits, "P7", radius=limits.HOPS + 1),
        lambda: whyrank.feedback(hits, "P7", radius=limits.HOPS + 1),
        lambda: paper.around("P7", limits.HOPS + 1),
        lambda: stored.graph(around="P7", hops=limits.HOPS + 1),
        lambda: stored.cypher("neighbourhood", nodes="P7", hops=limits.HOPS + 1),
    ):
        with pytest.raises(whyrank.UsageError, match=r"limit is|up to|between 0 and"):
            call()
