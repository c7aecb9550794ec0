"""A real file system fills up under the local server."""

import os
import shutil
import subprocess

import pytest

import whyrank
from tests.support import NO_MOUNT, content
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.write import writer

SUDO = [] if os.geteuid() == 0 else ["sudo", "-n"]


@pytest.fixture
def small_home(tmp_path, monkeypatch, usual_ports):
    (home := tmp_path / "home").mkdir()
    mount = [*SUDO, "mount", "-t", "tmpfs", "-o", f"size=400m,uid={os.getuid()}", "tmpfs", home]
    if not shutil.which(mount[0]) or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip(NO_MOUNT)
    monkeypatch.setenv("WHYRANK_HOME", str(home))
    yield home
    LocalServer(home).stop()
    subprocess.run([*SUDO, "umount", "--lazy", home], check=True)


def fill(home, leaving):
    with (home / "filler").open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(home).free - leaving)


def test_no_order_of_steps_loses_anything(small_home, paper_files, paper, write, cli, monkeypatch):
    rows = (f"n{n},n{n + 1},{'x' * 200}{n}\n" for n in range(10_000))
    large, server = write("e.csv", "source,target,note\n" + "".join(rows)), LocalServer()
    assert cli("load", *paper_files, "-g", "paper").code == 0
    fill(small_home, leaving=1_000_000)
    assert "The disk is too full for this load" in cli("load", large, "-g", "large").err
    (small_home / "filler").unlink()

    def fill_during_a_load():
        create = writer.create
        with monkeypatch.context() as patch:
            patch.setattr(writer, "create", lambda *a: fill(small_home, 1_500_000) or create(*a))
            assert "its disk is full" in cli("load", large, "-g", "large").err
        (small_home / "filler").unlink()

    def assert_whole():
        with whyrank.connect() as db:
            assert content(db.refresh("paper")) == content(paper)

    fill_during_a_load()
    status = cli("db", "status", "--json").json
    assert (status["running"], "space" in status["failure"]) == (False, True)
    assert "The database has failed" in cli("db", "logs").out
    assert [cli("db", step).code for step in ("stop", "start")] == [0, 0]
    assert_whole()

    fill_during_a_load()
    assert_whole()  # The next command restarts the server.

    fill_during_a_load()
    server._end(server._process())  # As the machine would stop it, at a shutdown.
    assert_whole()
    assert cli("load", large, "-g", "large").code == 0
