"""Time and memory of reading each kind of file, generated at one size and at ten times that."""

import json
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import whyrank
from benchmarks import common

HEADER = ("Format", "Larger file, MB", "Seconds", "Time ÷ smaller's", "Memory ÷ smaller's")
RECORDS = 1000


def _cited(at: int) -> list[int]:
    return [at * step // 7 for step in range(1, 6)]


def _references(at: int) -> str:
    return "; ".join(f"Ash B., A study of tide number {n}, Sea, (2001)" for n in _cited(at))


# The text before the records, each record, and the text after them.
_FORMATS: dict[str, tuple[str, Callable[[int], str], str]] = {
    "Scopus CSV": (
        "Authors,Title,Year,References,EID\n",
        lambda n: f'Ash B.; Elm{n} C.,A study of tide number {n},2001,"{_references(n)}",e{n}\n',
        "",
    ),
    "BibTeX": (
        "",
        lambda n: (
            f"@article{{k{n},\ntitle={{A study of tide number {n}}},\nyear=2001,\n"
            f"author={{Ash, B. and Elm{n}, C.}},\nreferences={{{_references(n)}}}}}\n"
        ),
        "",
    ),
    "RIS": (
        "",
        lambda n: (
            f"TY  - JOUR\nTI  - A study of tide number {n}\nAU  - Ash, B.\nPY  - 2001\n"
            f"N1  - References: {_references(n)}\nER  -\n"
        ),
        "",
    ),
    "PubMed XML": (
        "<PubmedArticleSet>",
        lambda n: (
            f"<PubmedArticle><PMID>{n}</PMID><ArticleTitle>Tide {n}</ArticleTitle>"
            f"<Reference><ArticleId IdType='pubmed'>{n // 2}</ArticleId></Reference>"
            "</PubmedArticle>\n"
        ),
        "</PubmedArticleSet>",
    ),
    "PSI-MI TAB": (
        "",
        lambda n: "".join(f"u:P{n}\tu:P{m}" + '\tpsi-mi:"MI:1"(x)' * 13 + "\n" for m in _cited(n)),
        "",
    ),
    "GMT": ("", lambda n: f"S{n}\tna" + "".join(f"\tG{m}" for m in _cited(n)) + "\n", ""),
    "Triples": ("", lambda n: "".join(f"e{n}\tr{m % 3}\te{m}\n" for m in _cited(n)), ""),
    "Turtle": (
        "@prefix : <http://example.org/> .\n",
        lambda n: f':e{n} :label "Tide {n}" ; :near {", ".join(f":e{m}" for m in _cited(n))} .\n',
        "",
    ),
    "Node-link JSON": (
        '{"nodes": [], "links": [\n',
        lambda n: "".join(json.dumps({"source": n, "target": m}) + ",\n" for m in _cited(n)),
        '{"source": 0, "target": 1}]}',
    ),
    "GML": (
        "graph [\n",
        lambda n: (
            f"node [ id {n} ]\n" + "".join(f"edge [ source {n} target {m} ]\n" for m in _cited(n))
        ),
        "]",
    ),
    "GEXF": (
        "<gexf><graph>",
        lambda n: (
            f'<node id="{n}"/>' + "".join(f'<edge source="{n}" target="{m}"/>\n' for m in _cited(n))
        ),
        "</graph></gexf>",
    ),
}


def table(records: int = RECORDS) -> Iterator[common.Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for name, (start, record, end) in _FORMATS.items():
            figures, read = [], partial(whyrank.dry_run, path)
            for size in (10, records, 10 * records):  # The first one only loads the reader.
                path.write_text(start + "".join(map(record, range(size))) + end)
                figures.append((common.timed(read)[0], common.peak_megabytes(read)))
            (time, memory), (more_time, more_memory) = figures[1:]
            yield [
                name,
                path.stat().st_size / 1e6,
                more_time,
                more_time / time,
                more_memory / memory,
            ]
