import csv
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

import whyrank
from tests.support import PAPER_EDGES, PAPER_NODES
from whyrank.web.server import listen, prepared
from whyrank.web.service import Browser
from whyrank.web.tokens import Tokens

ODD = {
    'a"b,c': "<script>document.title='run'</script> olap",
    "ends\\": "=cmd() olap",
    '-q\\"%5C&': 'Gödel\\" olap',
}


@contextmanager
def running(server, tokens, address=None):
    with (
        listen("127.0.0.1", 0, tokens) as listener,
        whyrank.connect() as db,
        prepared(
            db,
            listener,
            tokens,
            lambda: Browser(server.running().browser_url, server.login),
            address,
        ) as ready,
    ):
        service, url = ready.server, f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=service.run, args=([listener],))
        thread.start()
        try:
            while thread.is_alive() and not service.started:
                time.sleep(0.01)
            yield url
        finally:
            service.should_exit = True
            thread.join()


@pytest.fixture
def odd_files(write, tmp_path):
    """The paper's example, and three more papers with awkward ids and names."""
    with (tmp_path / "odd.csv").open("w", newline="", encoding="utf-8") as file:
        header = ["source", "source_name", "source_type", "target", "type"]
        csv.writer(file).writerows(
            [header, *([*odd, "Paper", "P7", "CITES"] for odd in ODD.items())]
        )
    return [write("n.csv", PAPER_NODES), write("e.csv", PAPER_EDGES), tmp_path / "odd.csv"]


@pytest.fixture
def serve_as_it_is(db, server):
    with ExitStack() as stack:
        yield lambda *tokens: stack.enter_context(running(server, Tokens(*tokens)))


@pytest.fixture
def serve(db, serve_as_it_is, odd_files):
    db.load(*odd_files, graph="g")
    return serve_as_it_is


@pytest.fixture
def url(serve):
    return serve()
