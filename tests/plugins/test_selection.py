import pytest

from tests.support import NO_DATA, ROOT

SKIPS = f"""
import pytest
def test_data(): pytest.skip("{NO_DATA}: a.csv")
def test_other(): pytest.skip("for want of Java")
"""


@pytest.mark.parametrize(
    ("strict", "has_data", "outcomes"),
    [
        ("", False, {"skipped": 2}),
        ("1", False, {"skipped": 1, "failed": 1}),
        ("1", True, {"failed": 2}),
    ],
)
@pytest.mark.slow
def test_what_may_skip(pytester, monkeypatch, tmp_path, strict, has_data, outcomes):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("WHYRANK_TEST_STRICT", strict)
    monkeypatch.setenv("WHYRANK_TEST_DATA", str(tmp_path / ("data" if has_data else "no/data")))
    pytester.makepyfile(SKIPS)
    run = pytester.runpytest_subprocess("-p", "tests.plugins.selection")
    run.assert_outcomes(**outcomes)
    if not strict:
        run.stdout.fnmatch_lines(
            ["Skipped: 1 for want of the public data in *; 1 for want of Java."]
        )
