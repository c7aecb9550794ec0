"""What can be checked with no Docker engine."""

import json
import re

import pytest
import typer.main
import yaml

from tests.support import ROOT
from whyrank.cli.main import app
from whyrank.local_neo4j import jars
from whyrank.local_neo4j.server import LocalServer

DOCKERFILE = (ROOT / "docker" / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())


def test_the_image_is_not_root_has_a_health_check_and_copies_what_exists():
    assert re.findall(r"^USER (\w+)", DOCKERFILE, re.MULTILINE) == ["whyrank"]
    check = json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    assert "/api/health" in compile(check[-1], "check", "exec").co_consts[2]
    copied = [
        name
        for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE)
        for name in line.split()
    ]
    allowed = (ROOT / "docker" / "Dockerfile.dockerignore").read_text().split()
    assert all((ROOT / name).exists() and f"!{name}" in allowed for name in copied)


def test_ports_are_on_loopback_and_no_secret_has_a_default():
    for service in COMPOSE["services"].values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
        secrets = [
            v
            for k, v in service.get("environment", {}).items()
            if re.search("AUTH|PASSWORD|TOKEN", k)
        ]
        assert all(re.fullmatch(r"\$\{\w+:(\?.*|-)\}", secret) for secret in secrets)


def test_both_commands_parse():
    serve = typer.main.get_command(app).commands["serve"]
    in_image = json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    for name, *arguments in (in_image, COMPOSE["services"]["whyrank"]["command"]):
        assert serve.make_context(name, arguments).params["host"] == "0.0.0.0"


@pytest.mark.slow
def test_neo4j_takes_a_password_with_a_slash_at_every_start(tmp_path):
    program, *arguments, password = COMPOSE["services"]["password"]["command"]
    assert (program, password.split(":")[0]) == ("neo4j-admin", "${NEO4J_PASSWORD")
    assert "NEO4J_AUTH" not in COMPOSE["services"]["neo4j"]["environment"]
    (tmp_path / "conf").mkdir()
    (tmp_path / "conf" / "neo4j.conf").touch()
    for _ in range(2):
        done = LocalServer(tmp_path)._admin(jars.library(), tmp_path, [*arguments, "-a/b/c/true"])
        assert done.returncode == 0, done.stderr
    assert (tmp_path / "data" / "dbms" / "auth.ini").read_text().startswith("neo4j:")
