"""The servers that tests and examples share."""

import os
import shutil

import pytest
from filelock import FileLock

import whyrank
from whyrank.local_neo4j.server import LocalServer
from whyrank.spark import session

_SETTINGS = "NEO4J_", "WHYRANK_GRAPH", "WHYRANK_PROFILE", "WHYRANK_SERVE_"


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """No test may see the user's own server, data or settings."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(_SETTINGS)]:
            patch.delenv(name)
        patch.setenv("WHYRANK_HOME", str(folder))
        patch.setenv("WHYRANK_CONFIG", os.devnull)
        # A test's JVM is gone before the optimising compiler would repay its work.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        yield folder
        LocalServer(folder).stop()


@pytest.fixture(scope="session")
def server(home):
    local = LocalServer(home)
    local.folder.mkdir(mode=0o700, exist_ok=True)
    local._save_state(ports=(0, 0))  # Another server could take the usual ones during a restart.
    local.start()
    return local


@pytest.fixture
def usual_ports(home):
    """For a test with a server of its own. Two at once could both find the same port free."""
    with FileLock(home.parents[1] / "ports.lock"):
        yield


@pytest.fixture
def db(server):
    """A database that is empty before and after the test."""
    with whyrank.connect() as database:
        yield database
        run = database._connection.run
        run("MATCH (entry:_WhyrankGraph) DETACH DELETE entry")
        while run("MATCH (n) WITH n LIMIT 20000 DETACH DELETE n RETURN count(*) AS n")[0]["n"]:
            pass


@pytest.fixture
def cypher(db):
    """Plain Cypher, as a user would run it in Browser."""
    return db._connection.run


@pytest.fixture(scope="session")
def spark():
    """Two executor processes on loopback."""
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        pytest.skip("for want of Java")
    # On small tables, planning anew and Java's optimising compiler cost more than they save.
    quick_java = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    settings = {
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.adaptive.enabled": "false",
        "spark.default.parallelism": "2",
        "spark.driver.defaultJavaOptions": quick_java,
        "spark.executor.defaultJavaOptions": quick_java,
    }
    with session.session_for("local-cluster[2,1,1024]", settings) as started:
        yield started
