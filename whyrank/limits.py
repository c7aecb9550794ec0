"""The most that whyrank accepts. Each is well above real use; docs/reliability.md lists them."""

from whyrank.errors import UsageError

LINE = 1 << 26
# JSON and XML are often written as one line.
DOCUMENT_LINE = 1 << 31
FIELD = 1 << 24
XML_DEPTH = 200
# An archive may unpack to this many times its size, or to the free bytes if that is more.
RATIO, FREE_BYTES = 500, 1 << 25
QUERY = 10_000
K = 1_000_000
HOPS = 100


def check_steps(steps: int | None, what: str) -> None:
    """For a number of hops, or a radius."""
    if steps is not None and not 0 <= steps <= HOPS:
        raise UsageError(f"The {what} is {steps}; it must lie between 0 and {HOPS}.")
