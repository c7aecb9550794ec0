"""Community has no roles, so the manual's grants can be only parsed, and held against the code."""

import re

import pytest

from tests.support import ROOT
from whyrank.queries.catalog.entry import DEPENDENT_LABELS, OVERLAY_TYPES, TIER_LABELS
from whyrank.queries.connection import RefusedError

SECTION = (ROOT / "docs/how-to/neo4j.md").read_text().split("## Privileges")[1].split("\n## ")[0]
GRANTS = "".join(re.findall(r"```cypher\n(.*?)```", SECTION, re.DOTALL))


def test_neo4j_parses_each_statement(cypher):
    statements = GRANTS.split(";")[:-1]
    assert len(statements) > 20
    for statement in statements:
        with pytest.raises(RefusedError, match="Unsupported administration command"):
            cypher(statement)
    with pytest.raises(RefusedError, match="Invalid input"):
        cypher("GRANT MERGE ON GRAPH neo4j TO whyrank_save")


def test_each_own_name_and_each_procedure_is_granted():
    files = [*(ROOT / "whyrank").rglob("*.py"), *(ROOT / "whyrank").rglob("*.cypher")]
    code = "".join(file.read_text() for file in files)
    used = {*re.findall(r"CALL (\w+\.[\w.]+)\(", code), *re.findall(r":(_Whyrank\w+) ", code)}
    assert {"db.info", "_WhyrankTurn"} < used
    used -= {"dbms.queryJmx"}  # Only Community is asked that.
    granted = set(re.findall(r"[\w.]+", GRANTS))
    assert {*used, *DEPENDENT_LABELS, *OVERLAY_TYPES, *TIER_LABELS} - granted == set()
