import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import whyrank
from whyrank.local_neo4j import jars


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """A Maven folder on loopback, with two small jars."""
    root, pinned = tmp_path / "maven", []
    for artifact, classifier in (("plain", ""), ("native", "linux")):
        content = artifact.encode() * 1000
        jar = jars.Jar(
            "org.example", artifact, "1.0", classifier, hashlib.sha256(content).hexdigest()
        )
        path = root / "org/example" / artifact / "1.0" / jar.filename
        path.parent.mkdir(parents=True)
        path.write_bytes(content)
        pinned.append((jar, path))
    handler = partial(SimpleHTTPRequestHandler, directory=root)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv(jars.REPOSITORY_VARIABLE, f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield dict(pinned)
        server.shutdown()


def test_without_maven_a_bad_download_is_caught_and_resumed(repository, tmp_path):
    (first, first_path), (second, second_path) = repository.items()
    folder, whole = tmp_path / "lib", second_path.read_bytes()
    second_path.write_bytes(whole[:100])
    with pytest.raises(whyrank.DatabaseError, match=r"native-1.0-linux.jar does not match"):
        jars.fetch([first, second], folder)
    assert [path.name for path in folder.glob("*.jar")] == [first.filename]

    first_path.unlink()
    second_path.write_bytes(whole)
    jars.fetch([first, second], folder)
    assert (folder / second.filename).read_bytes() == whole


def test_a_missing_jar_names_the_ways_out(repository, tmp_path):
    absent = next(iter(repository))._replace(artifact="absent")
    with pytest.raises(whyrank.DatabaseError, match=r"Cannot download absent-1.0.jar.*NEO4J_URI"):
        jars.fetch([absent], tmp_path / "lib")


def test_the_pinned_list_holds_the_server_and_no_two_jars_share_a_name():
    names = [jar.filename for jar in jars.pinned_jars()]
    assert f"neo4j-{jars.NEO4J_VERSION}.jar" in names
    assert len(set(names)) == len(names)
