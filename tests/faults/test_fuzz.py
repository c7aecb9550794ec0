"""A damaged file gives a graph or one of our errors. WHYRANK_TEST_FUZZ sets the tries per file."""

import contextlib
import gzip
import os
import random
import re
import shutil

import pandas as pd
import pytest

import whyrank
from tests.loaders import samples
from tests.support import DATA
from whyrank.loaders.files.input_file import InputFile

TRIES = int(os.environ.get("WHYRANK_TEST_FUZZ", "25"))
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\t\n\r\0<>&#*:{}[]\\ =_%\xff"),
    *b'null true -1 1e999 nan 7 [] {} "" &#0; \\ud800 \xef\xbb\xbf <a>'.split(),
    b"9" * 20,
]
TOKEN = re.compile(rb'"[^"\n]*"|[\w.]+')


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 5, 80, len(data)])
        if rng.random() < 0.5 and (token := TOKEN.search(data, start)):
            start, end = token.span()
        other = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", data[other : other + 30], *rng.sample(PIECES, 3)])
        data = data[:start] + piece + data[end:]
    return data


def fuzz(path, data, read=whyrank.read):
    rng, faults = random.Random(path.name), {}
    for _ in range(TRIES):
        path.write_bytes(damaged := mutated(data, rng))
        try:
            with contextlib.suppress(whyrank.WhyrankError):
                read(path)
        except Exception as error:
            faults[repr(error)[:100]] = error, damaged
    path.write_bytes(data)
    if faults:
        raise AssertionError(f"{path.name}: {list(faults)}") from next(iter(faults.values()))[0]


SAMPLES = sorted(
    path
    for path in DATA.rglob("*")
    if path.is_file()
    and path.suffix not in (".md", ".parquet", ".xlsx", ".zip")
    and "expected" not in path.parts
)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: str(path.relative_to(DATA)))
def test_the_start_of_each_public_file(path, tmp_path):
    fuzz(tmp_path / path.name, next(InputFile(path).chunks(), b"")[:12_000])


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_each_format(name, tmp_path):
    fuzz(tmp_path / name, samples.SAMPLES[name][0].encode())


@pytest.mark.parametrize("form", ["csv", "parquet", "graphml", "bmgraph"])
def test_our_own_exports(form, write, tmp_path):
    nodes = write("n.csv", "id,type,name,year,about\na,A,Ann,1999,two words\nb,B,Bo,,more text\n")
    graph = whyrank.read(nodes, write("e.csv", "source,target,type,probability\na,b,R,0.5\n"))
    whyrank.export(graph, out := tmp_path / "out", form)
    for path in sorted(out.iterdir()) if out.is_dir() else [out]:
        fuzz(path, path.read_bytes(), lambda _: whyrank.read(out))


def test_containers_and_settings(paper, paper_files, tmp_path):
    pd.read_csv(paper_files[1]).to_excel(book := tmp_path / "book.xlsx", index=False)
    fuzz(book, book.read_bytes())
    fuzz(tmp_path / "edges.gz", gzip.compress(paper_files[1].read_bytes(), mtime=0))
    archive = tmp_path / shutil.make_archive(tmp_path / "all", "zip", tmp_path, "edges.csv")
    fuzz(archive, archive.read_bytes())
    rates = b"[CITES]\nforward = 0.5\n[Paper.BY.Author]\nbackward = 0.1\n"
    fuzz(tmp_path / "rates.toml", rates, lambda path: paper.with_rates(whyrank.read_rates(path)))
