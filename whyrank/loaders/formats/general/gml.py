"""GML, as NetworkX, igraph, Cytoscape and yEd write it."""

import html
import re
from collections.abc import Iterator
from typing import Any

from whyrank import limits
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.records import LoadState, Records
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.elements import Elements, storable
from whyrank.loaders.formats.format import Format

_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s\[\]"]+')
_START = re.compile(r'(?:\s++|#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[-\d.]++))*+graph\s*\[')
_ENTITY = re.compile(r"&#?\w+;")
_Tokens = Iterator[tuple[str, int]]


def read(file: InputFile, load: LoadState) -> Records:
    elements, tokens = Elements(file, load), _tokens(file)
    undirected, depth = not re.search(r"^\s*directed\s+1", file.head, re.MULTILINE), 0
    for key, line in tokens:
        if key == "]":
            depth -= 1
        elif (value := _next(tokens, file, line)) != "[":
            undirected = value != "1" if key == "directed" else undirected
        elif key == "graph":
            depth += 1
        elif key == "node":
            facts = _list(tokens, file, line, 1)
            yield elements.node(facts.pop("id", facts.get("label")), facts, line)
        elif key != "edge":
            _list(tokens, file, line, 1)
        else:
            facts = _list(tokens, file, line, 1)
            ends = facts.pop("source", None), facts.pop("target", None)
            facts.pop("id", None)
            if "value" in facts and "weight" not in facts:
                load.usual_weight = "value"
            yield from elements.edge(ends, facts, line, undirected=undirected)
    if depth:
        raise file.error("its brackets do not match. Is the file cut short?")
    elements.close()


def _list(tokens: _Tokens, file: InputFile, line: int, depth: int) -> Properties:
    """Up to the closing bracket. A repeated key gives a list. Inner lists only say how to draw."""
    if depth > limits.XML_DEPTH:
        raise file.error(f"lists nest more than {limits.XML_DEPTH} deep.", line)
    values: dict[str, list[Any]] = {}
    while (key := _next(tokens, file, line)) != "]":
        if (value := _next(tokens, file, line)) == "[":
            _list(tokens, file, line, depth + 1)
        elif value == "]" or key[0] == '"':
            raise file.error(f"expected a key and its value, not {key[:40]!r}.", line)
        elif value not in ('""', '"_networkx_list_start"'):
            values.setdefault(key, []).append(_value(value))
    return {key: storable(each if each[1:] else each[0]) for key, each in values.items()}


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    try:
        return int(token) if token.lstrip("+-").isdecimal() else float(token)
    except ValueError:
        return token


def _next(tokens: _Tokens, file: InputFile, line: int) -> str:
    for token, _ in tokens:
        return token
    raise file.error("this list is not closed. Is the file cut short?", line)


def _tokens(file: InputFile) -> _Tokens:
    open_text: list[str] = []  # A string may run over several lines.
    for line, text in enumerate(file.lines(), 1):
        if open_text:
            rest, quote, text = text.partition('"')
            open_text.append(rest + quote)
            if quote:
                yield "".join(open_text), line
                open_text = []
        for token in _TOKEN.findall(text):
            if token[0] == '"' and (len(token) == 1 or token[-1] != '"'):
                open_text = [token]
            elif token[0] != "#":
                yield token, line


FORMAT = Format("GML", lambda file: bool(_START.match(file.head)), read)
