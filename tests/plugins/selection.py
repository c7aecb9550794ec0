"""Which tests are slow, which share a worker, and which may skip."""

import os
from collections import Counter

import pytest

from tests.plugins.examples import services_of
from tests.support import DATA, NO_DATA, NO_MOUNT

SLOW_FIXTURES = {"server", "usual_ports", "browser", "spark", "dblp", "genes", "hpo"}


def pytest_itemcollected(item):
    if SLOW_FIXTURES & set(item.fixturenames) or services_of(item):
        item.add_marker(pytest.mark.slow)
    # A file's tests share a worker, for their fixtures. So do all that would each start Spark.
    needs_spark = "spark" in {*item.fixturenames, *services_of(item)}
    item.add_marker(pytest.mark.xdist_group("spark" if needs_spark else item.path.stem))


def reason(report):
    return report.longrepr[2].removeprefix("Skipped: ")


def refuse_skip(report):
    """In CI, a test may skip only for want of the public data, or of the right to mount."""
    excuses = [NO_MOUNT] if DATA.parent.exists() else [NO_MOUNT, NO_DATA]
    is_strict = os.environ.get("WHYRANK_TEST_STRICT")
    if is_strict and report.skipped and not any(each in reason(report) for each in excuses):
        report.outcome, report.longrepr = "failed", f"This may not skip: {reason(report)}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return refuse_skip((yield))


def pytest_terminal_summary(terminalreporter):
    lacking = f"{NO_DATA} in {DATA.parent} (see CONTRIBUTING.md)"
    reasons = map(reason, terminalreporter.stats.get("skipped", []))
    if counts := Counter(lacking if NO_DATA in text else text for text in reasons):
        said = "; ".join(f"{count} {text}" for text, count in counts.most_common())
        terminalreporter.write_line(f"Skipped: {said}.")
