"""Streams JSON objects, whether they stand one to a line, in one array, or in an API's page."""

import json
import re
from collections.abc import Iterator
from typing import Any

from whyrank import limits
from whyrank.loaders.files.input_file import InputFile

_BETWEEN = re.compile(r"[\s,\[\]]*")
# AMiner's version 13 was dumped from MongoDB as it is.
_MONGO_NUMBER = re.compile(r"(?<=: )NumberInt\((\d+)\)")
# pandas writes a year or an id as 2010.0 once its column has a gap.
_DECODER = json.JSONDecoder(
    strict=False, parse_float=lambda text: int(text[:-2]) if text.endswith(".0") else float(text)
)
# An error this far from the end of what has been read is not for want of more text.
_LOOKAHEAD = 1 << 16


def looks_like_json(file: InputFile) -> bool:
    return bool(re.match(r'\s*(\[\s*)?\{\s*"', file.head))


def objects(file: InputFile) -> Iterator[tuple[dict[str, Any], int]]:
    """Each object with its line. A page's `results` are given one by one."""
    text, line, depth = "", 1, 0
    blocks = file.blocks(longest=limits.DOCUMENT_LINE)
    while True:
        block = "".join(next(blocks, []))
        text, at = text + _MONGO_NUMBER.sub(r"\1", block), 0
        while True:
            gap = _BETWEEN.match(text, at)
            assert gap
            line, at = line + gap[0].count("\n"), gap.end()
            depth += gap[0].count("[") - gap[0].count("]")
            if at == len(text):
                break
            try:
                value, end = _DECODER.raw_decode(text, at)
            except RecursionError:
                raise file.error("the JSON nests too deeply.", line) from None
            except json.JSONDecodeError as error:
                if block and len(text) - error.pos < _LOOKAHEAD:
                    break
                where = line + text.count("\n", at, error.pos)
                raise file.error(f"the JSON is broken or cut short: {error.msg}.", where) from None
            for item in value.get("results", [value]) if isinstance(value, dict) else [value]:
                if not isinstance(item, dict):
                    raise file.error(f"expected an object, not {str(item)[:40]!r}.", line)
                yield item, line
            line, at = line + text.count("\n", at, end), end
        text = text[at:]
        if not block:
            if depth:
                raise file.error("the JSON array is not closed. Is the file cut short?", line)
            return
