"""The service's log, uvicorn's lines included: each with its time, as text or as JSON."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Literal

from pythonjsonlogger.json import JsonFormatter

from whyrank import progress
from whyrank.errors import Notice, Spelling
from whyrank.web.tokens import Tokens

LogFormat = Literal["text", "json"]
access_log = logging.getLogger("whyrank.access")


def log_request(method: str, path: str, status: int, seconds: float) -> None:
    """The path only: the query string may hold a token, and holds what someone searched for."""
    fields = {"method": method, "path": path, "status": status, "seconds": round(seconds, 4)}
    access_log.info("%s %r %d %.3f s", method, path, status, seconds, extra=fields)


@contextmanager
def logging_as(form: LogFormat, tokens: Tokens, spelling: Spelling) -> Iterator[None]:
    """On standard error, in place of the handlers that our logger had."""
    handler, root, earlier = _Handler(tokens, spelling), logging.getLogger(), progress.log.handlers
    names = {"levelname": "level", "name": "logger"}
    handler.setFormatter(
        JsonFormatter("%(time)s %(levelname)s %(name)s %(message)s", rename_fields=names)
        if form == "json"
        else logging.Formatter("%(time)s %(levelname)s %(message)s")
    )
    progress.log.handlers = []
    root.addHandler(handler)
    logging.captureWarnings(True)
    try:
        yield
    finally:
        logging.captureWarnings(False)
        root.removeHandler(handler)
        progress.log.handlers = earlier


class _Handler(logging.StreamHandler):  # type: ignore[type-arg]
    def __init__(self, tokens: Tokens, spelling: Spelling) -> None:
        super().__init__()
        self._tokens, self._spelling = tokens, spelling

    def format(self, record: logging.LogRecord) -> str:
        record.time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        if isinstance(record.msg, Notice):
            record.msg = record.msg.worded(self._spelling)
        line = super().format(record)
        for token in filter(None, (self._tokens.full, self._tokens.read)):
            line = line.replace(token, "(token)")  # As after a `&` in place of the `?`.
        return line
