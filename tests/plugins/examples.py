"""Gives the examples in docstrings the names that the package's own docstring lists."""

import shutil

import pytest

import whyrank
from tests.support import ROOT


def services_of(item):
    """The fixtures that an example needs, to judge by its code."""
    code = "".join(e.source for e in item.dtest.examples) if hasattr(item, "dtest") else ""
    signs = {"db": ("db.", "connect(", "(driver"), "spark": ("spark_rank(",)}
    return {fixture for fixture, words in signs.items() if any(word in code for word in words)}


@pytest.fixture(autouse=True)
def _example_names(request, doctest_namespace):
    if not hasattr(request.node, "dtest"):
        return
    folder = request.getfixturevalue("tmp_path")
    shutil.copytree(ROOT / "examples", folder / "examples")
    request.getfixturevalue("monkeypatch").chdir(folder)
    doctest_namespace.update(whyrank=whyrank, papers=whyrank.read("examples/papers"))
    if db := {name: request.getfixturevalue(name) for name in services_of(request.node)}.get("db"):
        db.load("examples/papers", graph="papers")
        doctest_namespace.update(db=db, driver=db._connection.driver)
