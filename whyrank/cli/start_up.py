"""Keeps a short command short. Each step affects the whole process, so the library takes none."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


def exit_quickly() -> None:
    """The system frees all at once, so the last search for garbage is wasted."""
    atexit.register(gc.freeze)


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """A load makes millions of objects, and hardly a cycle for the collector to find."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def import_driver() -> None:
    """For a command that sends Neo4j only plain values.

    Where pandas and Arrow are installed, the driver imports them, to take theirs as parameters.
    """
    hidden = [name for name in ("pandas", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_quickly("neo4j")
    finally:
        for name in hidden:
            del sys.modules[name]


def import_quickly(module: str) -> None:
    """An import makes many objects and no garbage, so the collector need never look at them."""
    if module not in sys.modules:
        gc.disable()
        try:
            import_module(module)
        finally:
            gc.freeze()
            gc.enable()
