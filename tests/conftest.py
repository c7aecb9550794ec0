import json
import os
import re
import shutil
from typing import NamedTuple

import pytest

import whyrank
from benchmarks import common
from tests.support import PAPER_EDGES, PAPER_NODES, data_file
from whyrank.cli.main import main


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def paper_files(write):
    return [write("nodes.csv", PAPER_NODES), write("edges.csv", PAPER_EDGES)]


@pytest.fixture
def paper(paper_files):
    """The example of the authority-flow paper."""
    return whyrank.read(*paper_files)


@pytest.fixture
def stored(db, paper_files):
    """A database that holds that example as the graph `paper`."""
    db.load(*paper_files, graph="paper")
    return db


@pytest.fixture(scope="session")
def dblp():
    return whyrank.read(data_file("dblp/dblp-core.xml.gz"))


@pytest.fixture(scope="session")
def genes():
    return whyrank.read(data_file("biomine/human-genes.bmg.gz"))


@pytest.fixture(scope="session")
def hpo():
    return common.hpo()


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    program = os.environ.get("WHYRANK_TEST_BROWSER") or next(filter(None, found), None)
    if not program:
        pytest.skip("for want of Chromium")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A page that can reach only loopback. The test fails if it tries anything else."""
    outside = []

    def block(route):
        outside.append(route.request.url)
        route.abort()

    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), block)
        yield context.new_page()
    assert outside == []
