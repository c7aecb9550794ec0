"""Fetches Neo4j's jars on first use, and checks each against its committed SHA-256.

Neo4j is GPL, so it is never bundled, and it only ever runs as a separate process.
"""

import hashlib
import os
import shutil
import subprocess
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from whyrank import folders, progress
from whyrank.errors import DatabaseError

NEO4J_VERSION = "5.26.30"
REPOSITORY_VARIABLE = "WHYRANK_MAVEN_REPOSITORY"


class Jar(NamedTuple):
    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str

    @property
    def filename(self) -> str:
        return "-".join(filter(None, (self.artifact, self.version, self.classifier))) + ".jar"


def pinned_jars() -> list[Jar]:
    jars = []
    for line in files(__package__).joinpath("jars.txt").read_text().splitlines():
        if not line.startswith("#"):
            coordinate, sha256 = line.split()
            group, artifact, version, *classifier = coordinate.split(":")
            jars.append(Jar(group, artifact, version, "".join(classifier), sha256))
    return jars


def library() -> Path:
    """The folder that holds every jar."""
    folder = folders.downloads() / f"neo4j-{NEO4J_VERSION}"
    fetch(pinned_jars(), folder)
    return folder


def unpack_browser(library: Path, folder: Path) -> None:
    """Browser is served from the first folder on the class path, where pages can be added."""
    jar = next(jar for jar in pinned_jars() if jar.artifact == "neo4j-browser")
    draft = folder.with_name(f"{folder.name}.new")
    with zipfile.ZipFile(library / jar.filename) as archive:
        archive.extractall(
            draft, [name for name in archive.namelist() if name.startswith("browser/")]
        )
    draft.replace(folder)


def fetch(jars: list[Jar], folder: Path) -> None:
    """Complete `folder`. A jar gets its name only once verified, so a rerun resumes safely."""

    def missing() -> list[Jar]:
        return [jar for jar in jars if not (folder / jar.filename).exists()]

    if not missing():
        return
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"), tempfile.TemporaryDirectory(dir=folder) as scratch:
        repository = os.environ.get(REPOSITORY_VARIABLE)
        if missing() and not repository and (maven := shutil.which("mvn")):
            _fetch_with_maven(maven, missing(), Path(scratch), folder)
        if missing():
            _fetch_with_jgo(repository, missing(), Path(scratch), folder)


def _fetch_with_maven(maven: str, jars: list[Jar], scratch: Path, folder: Path) -> None:
    """Maven goes first because it honours the user's mirrors and proxies."""
    dependencies = "".join(
        f"<dependency><groupId>{jar.group}</groupId><artifactId>{jar.artifact}</artifactId>"
        f"<version>{jar.version}</version><classifier>{jar.classifier}</classifier>"
        "<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>"
        "</exclusions></dependency>"
        for jar in jars
    )
    (scratch / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>whyrank</groupId>"
        "<artifactId>server</artifactId><version>1</version>"
        f"<dependencies>{dependencies}</dependencies></project>"
    )
    command = [maven, "-q", "-B", "dependency:copy-dependencies", "-DoutputDirectory=lib"]
    with progress.task(f"Fetching Neo4j {NEO4J_VERSION} with Maven (140 MB, once)"):
        done = subprocess.run(command, cwd=scratch, capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        progress.log.warning("Maven could not fetch Neo4j. Downloading it directly.")
        return
    for jar in jars:
        _accept(jar, scratch / "lib" / jar.filename, folder)


def _fetch_with_jgo(repository: str | None, jars: list[Jar], scratch: Path, folder: Path) -> None:
    from jgo.maven import MavenContext

    context = MavenContext(
        repo_cache=scratch / "repository",
        local_repos=[],
        remote_repos={"chosen": repository.rstrip("/")} if repository else None,
        timeout=60,
    )

    def download(jar: Jar) -> None:
        component = context.project(jar.group, jar.artifact).at_version(jar.version)
        try:
            path = component.artifact(classifier=jar.classifier).resolve()
        except (OSError, RuntimeError) as error:
            raise DatabaseError(
                f"Cannot download {jar.filename} ({type(error).__name__}). Check the network and "
                f"run the command again, set {REPOSITORY_VARIABLE} to a Maven mirror, "
                "or set NEO4J_URI to use a server of your own."
            ) from error
        _accept(jar, path, folder)

    description = f"Fetching Neo4j {NEO4J_VERSION} (140 MB, once)"
    with progress.task(description, len(jars)) as advance, ThreadPoolExecutor(4) as pool:
        for _ in pool.map(download, jars):
            advance(1)


def _accept(jar: Jar, download: Path, folder: Path) -> None:
    if hashlib.sha256(download.read_bytes()).hexdigest() != jar.sha256:
        raise DatabaseError(
            f"The download of {jar.filename} does not match its checksum and was discarded. "
            "Run the command again. If Maven fetched it, first delete it from ~/.m2/repository."
        )
    download.replace(folder / jar.filename)
