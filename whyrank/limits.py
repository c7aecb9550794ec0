"""The most that whyrank accepts. Each is well above real use. See docs/reference/guarantees.md."""

import math
import os
from contextlib import suppress
from numbers import Integral
from pathlib import Path

from whyrank.errors import UsageError, WhyrankError

LINE = 1 << 26
# JSON and XML are often written as one line.
DOCUMENT_LINE = 1 << 31
FIELD = 1 << 24
XML_DEPTH = 200
# An archive may unpack to this many times its size, or to the free bytes if that is more.
RATIO, FREE_BYTES = 500, 1 << 25
QUERY = 10_000
# Each part that is solved on its own takes a search's time and memory.
PARTS = 1000
K = 1_000_000
HOPS = 100
DRAWS = 1_000_000
DAMPING = 0.999
# Of a property path: its steps, its automaton's states, and the pairs of a node and a state.
PATH_STEPS, PATH_STATES, PATH_PAIRS = 64, 128, 50_000_000
PROJECTED_PAIRS = 5_000_000
# Of one request to the service, over HTTP or MCP.
SERVED_TEXT, SERVED_NODES, SERVED_ENDS, SERVED_PICKS, SERVED_BUDGET = 1000, 100, 20, 50, 200
SERVED_DAMPING = 0.99  # The sweeps grow as 1 / (1 − damping).
# Less than a read needs at its peak, so that nothing is refused that would have fitted.
BYTES_PER_NODE, BYTES_PER_EDGE = 250, 70
MEMORY_VARIABLE = "WHYRANK_MEMORY_GB"
_TO_SPARK = "Rank it with `whyrank spark rank`, which can also save a part that fits here."


class TooLargeError(WhyrankError):
    """A graph would not fit in memory."""

    code = "too_large"


def result_limit(k: int | None) -> int | None:
    """Check a number of results, where 0 and None mean all."""
    if k is not None and not (isinstance(k, Integral) and 0 <= k <= K):
        raise UsageError(f"k is {k!r}; give a whole number up to {K:,}, or 0 for all.")
    return k or None


def check_repulsion(repulsion: float) -> None:
    if not 0 <= repulsion < math.inf:
        raise UsageError(f"The repulsion is {repulsion}; it must be 0 or more.")


def check_served_picks(is_diverse: bool, count: int) -> None:
    if is_diverse and count > SERVED_PICKS:
        raise UsageError(f"A diverse search returns at most {SERVED_PICKS} results.")


def check_steps(steps: int | None, what: str) -> None:
    """For a number of hops, or a radius."""
    if steps is not None and not 0 <= steps <= HOPS:
        raise UsageError(f"The {what} is {steps}; it must lie between 0 and {HOPS}.")


def check_memory(nodes: int, edges: int, remedy: str = _TO_SPARK) -> None:
    needed, present = (BYTES_PER_NODE * nodes + BYTES_PER_EDGE * edges) / 1e9, _gigabytes()
    if needed > present:
        raise TooLargeError(
            f"About {nodes + edges:,} nodes and edges need at least {needed:.3g} GB of memory, and "
            f"there are {present:.3g}. {remedy} To try anyway, raise {MEMORY_VARIABLE}."
        )


def _gigabytes() -> float:
    import psutil

    with suppress(KeyError, ValueError):
        return float(os.environ[MEMORY_VARIABLE])
    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):  # A container may have less than its machine.
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total / 1e9
