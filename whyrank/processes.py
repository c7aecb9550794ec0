"""Runs a generator in a second Python, for work that holds the GIL or cannot be interrupted."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from whyrank.errors import WhyrankError

T = TypeVar("T")

_PIPE_SIZE = 1 << 20
_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


def in_second_process(
    work: Callable[..., Iterable[T]], *arguments: object
) -> Generator[T, None, None]:
    """Yields and raises what `work(*arguments)` does. The process ends when the caller stops."""
    child = None
    if not getattr(sys, "frozen", False):
        with suppress(OSError, TypeError):  # An embedded Python may have no executable.
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                pipesize=_PIPE_SIZE,
            )  # fmt: skip
    if not (child and child.stdin and child.stdout):
        yield from work(*arguments)
        return
    with suppress(BrokenPipeError), child:
        try:
            child.stdin.write(pickle.dumps(sys.path) + pickle.dumps((work, arguments)))
            child.stdin.flush()
            while isinstance(message := pickle.load(child.stdout), tuple):
                yield message[0]
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            message = WhyrankError("A process that whyrank started has died. Is memory short?")
        finally:
            child.kill()
    if message:
        raise message


def serve() -> None:
    """Sends each item in a tuple, and then the error or None."""
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(message: Any) -> None:
        pipe.write(pickle.dumps(message))
        pipe.flush()

    work, arguments = pickle.load(sys.stdin.buffer)
    try:
        for item in work(*arguments):
            send((item,))
    except Exception as error:
        send(error)
    else:
        send(None)
