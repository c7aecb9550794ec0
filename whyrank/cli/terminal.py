"""Data goes to stdout. Progress, warnings and questions go to stderr."""

from __future__ import annotations

import json
import logging
import shlex
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import cache
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, Any, cast

from typer import Exit

from whyrank.cli.option_groups import Form, Report
from whyrank.errors import Arguments, Notice, UsageError, WhyrankError
from whyrank.progress import Advance
from whyrank.render import terminal as views
from whyrank.render.text import csv_text, one_line, plain

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

    from whyrank.graph.text.reading import ReadingDescription

Rows = tuple[Sequence[str], Iterable[Sequence[Any]]]
# Wide enough that a row stays one line for `grep`.
_PIPE_WIDTH = 400
# Where a flag is not named like its keyword.
_FLAGS = {"columns": "--column", "links": "--link", "discard": "--yes"}
# The notices of the command that runs.
said: set[str] = set()
is_quiet = False
# Output that is held back goes to a file beyond so many bytes.
_HELD_IN_MEMORY = 1 << 24


def show(renderable: RenderableType) -> None:
    from rich.console import Console

    console = Console(highlight=False, markup=False, emoji=False)
    if console.is_terminal:
        # While a progress bar stands in for stdout, only its console can print above it.
        (console if console.file is sys.stdout else _stderr()).print(renderable)
        return
    console.width = _PIPE_WIDTH
    with console.capture() as captured:
        console.print(renderable)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


def say(message: str, style: str = "") -> None:
    """For what a script can do without."""
    if not is_quiet:
        warn(message, style)


def warn(message: str, style: str = "yellow") -> None:
    for line in message.splitlines():
        _stderr().print(plain(line, style), soft_wrap=True)


def notices(found: Iterable[Notice]) -> None:
    """A command says each once, and a snapshot's age once too."""
    for notice in found:
        if (key := notice.code if notice.code == "snapshot" else notice.cause) not in said:
            said.add(key)
            warn(notice.worded(as_flags))


def as_flags(arguments: Arguments) -> str:
    """
    >>> as_flags({"columns": {"id": "my key"}, "max_age": "10m", "discard": True})
    "--column 'id=my key' --max-age 10m --yes"
    """
    words = []
    for name, given in arguments.items():
        flag = _FLAGS.get(name) or f"--{name.replace('_', '-')}"
        values = [f"{k}={v}" for k, v in given.items()] if isinstance(given, dict) else given
        for value in values if isinstance(values, list) else [values]:
            if value is False:
                words.append(flag.replace("--", "--no-"))
            else:
                words += (
                    [flag] if value is True or value is ... else [flag, shlex.quote(str(value))]
                )
    return " ".join(words)


def reading(read: ReadingDescription) -> None:
    for line in [*views.reading_lines(read), *views.other_readings(read, as_flags)]:
        say(one_line(line), "dim")


def emit(
    form: Form,
    *,
    data: Callable[[], Any],
    view: Callable[[], RenderableType],
    rows: Callable[[], Rows] | None = None,
) -> None:
    """Print a result in the form asked for. Only that form is built."""
    if form.as_json:
        print_json(data())
    elif form.as_csv and rows:
        sys.stdout.write(csv_text(*rows()))
    else:
        show(view())


def methods(form: Form, result: Any) -> None:
    """Below a table. Beside JSON or CSV it goes to stderr, so that those stay whole."""
    if isinstance(form, Report) and form.methods:
        lines = "\n".join(map(one_line, result.methods().splitlines()))
        print(f"\n{lines}", file=sys.stderr if form.as_json or form.as_csv else sys.stdout)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, ensure_ascii=False))


def stream_json(key: str, entries: Iterable[object]) -> None:
    """One document, whose list under `key` is printed as it comes."""
    sys.stdout.write(f'{{\n  "{key}": [')
    for number, entry in enumerate(entries):
        text = f"\n{json.dumps(entry, indent=2, ensure_ascii=False)}".replace("\n", "\n    ")
        sys.stdout.write("," * bool(number) + text)
    print("\n  ]\n}")


def stream_csv(tables: Iterable[Rows]) -> None:
    """Under the header of the first."""
    for number, (header, rows) in enumerate(tables):
        text = csv_text(header, rows)
        sys.stdout.write(text.removeprefix(csv_text(header, ()) if number else ""))


@contextmanager
def printing_unless_error() -> Iterator[None]:
    """An exit status that a command chose, as `replay` does, is no error."""
    chosen = None
    with SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="utf-8") as held:
        try:
            with redirect_stdout(held):
                yield
        except Exit as end:
            chosen = end
        held.seek(0)
        shutil.copyfileobj(held, sys.stdout)
    if chosen:
        raise chosen


def can_ask() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty()


def confirm(question: str, yes: bool) -> None:
    if yes:
        return
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer:
        print(file=sys.stderr)
        raise UsageError("Nobody answered, so nothing was changed. In a script, add --yes.")
    if answer.strip().lower() not in ("y", "yes"):
        raise WhyrankError("Nothing was changed.")


@contextmanager
def progress_bar(description: str, total: int | None) -> Iterator[Advance]:
    if is_quiet or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    # Data that goes to a pipe or a file must stay there.
    with progress.Progress(
        *columns, console=_stderr(), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task(one_line(description), total=total)
        yield lambda amount: bar.advance(task, amount)


def is_wanted(record: logging.LogRecord) -> bool:
    """Also where a command has a log of its own."""
    return record.levelno >= logging.WARNING or not is_quiet


class Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno < logging.WARNING:
            say(record.getMessage(), "dim")
        else:
            is_notice = isinstance(record.msg, Notice)
            notices([cast(Notice, record.msg) if is_notice else Notice("", record.getMessage())])


@cache
def _stderr() -> Console:
    from rich.console import Console

    return Console(stderr=True, highlight=False)
