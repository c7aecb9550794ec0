"""Streams the records of a large XML file, and never reads anything outside it.

lxml would not do: it refuses dblp.xml without a DOCTYPE, and miscounts lines past 65,535.
"""

import re
from collections.abc import Collection, Iterator
from html.entities import name2codepoint
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from whyrank import limits
from whyrank.graph.records.records import LoadState
from whyrank.loaders.files.input_file import InputFile

# Stands in for any DTD that the file names. dblp.dtd declares a subset of these.
_ENTITIES = "".join(
    f'<!ENTITY {name} "&#{code};">' for name, code in name2codepoint.items() if code > 127
)
# In characters. Many records at once would leave the cache, and slow the garbage collector.
_PIECE = 1 << 14
_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<([\w.:-]+)[\s/>]", re.DOTALL
)
_ILLEGAL = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Record(NamedTuple):
    element: Element
    line: int


def root_tag(file: InputFile) -> str:
    """Empty for a file that is no XML."""
    found = _ROOT.match(file.head)
    return local(found[1]) if found else ""


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def children(element: Element, tag: str) -> Iterator[Element]:
    return (child for child in element if local(child.tag) == tag)


def records(
    file: InputFile, load: LoadState, tags: Collection[str] | None, openings: Collection[str] = ()
) -> Iterator[Record]:
    """The outermost elements with these `tags`, and around those, the `openings` without content.

    A tag's prefix does not count. With no `tags`, the records are the children of the root.
    """
    parser, blank_lines = expat.ParserCreate("utf-8"), 0
    builder: TreeBuilder | None = None
    finished: list[Record] = []
    depth = record_depth = record_line = 0

    def line() -> int:
        return parser.CurrentLineNumber + blank_lines

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal builder, depth, record_depth, record_line
        if (depth := depth + 1) > limits.XML_DEPTH:
            raise file.error(f"elements nest more than {limits.XML_DEPTH} deep.", line())
        if builder is not None:
            builder.start(tag, attributes)
        elif local(tag) in openings:
            finished.append(Record(Element(tag, attributes), line()))
        elif depth == 2 if tags is None else local(tag) in tags:
            builder, record_depth, record_line = TreeBuilder(), depth, line()
            parser.CharacterDataHandler = builder.data
            builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal builder, depth
        if builder is not None:
            element = builder.end(tag)
            if depth == record_depth:
                finished.append(Record(element, record_line))
                builder = parser.CharacterDataHandler = None
        depth -= 1

    def external_entity(context: str | None, _: object, system_id: str | None, __: object) -> int:
        if context is not None:
            raise file.error(f"an entity refers to {system_id}, outside the file.", line())
        return parser.ExternalEntityParserCreate(None).Parse(_ENTITIES, True)

    def unknown_entity(name: str, _: bool) -> None:
        raise file.error(f"the entity &{name}; is not defined.", line())

    parser.buffer_text = True
    parser.UseForeignDTD(True)
    parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.ExternalEntityRefHandler, parser.SkippedEntityHandler = external_entity, unknown_entity
    try:
        for number, text in enumerate(map("".join, file.blocks(longest=limits.DOCUMENT_LINE))):
            if number == 0:  # XML allows nothing before its declaration; editors do.
                blank_lines, text = text.count("\n") - text.lstrip().count("\n"), text.lstrip()
            if illegal := _ILLEGAL.search(text):  # APOC writes them.
                first = line() + text.count("\n", 0, illegal.start())
                text, count = _ILLEGAL.subn("", text)
                load.skip("control characters that XML forbids", file, first, count=count)
            for at in range(0, len(text), _PIECE):
                parser.Parse(text[at : at + _PIECE])
                yield from finished
                finished.clear()
        parser.Parse("", True)
        yield from finished
    except expat.ExpatError as error:
        raise file.error(_problem(error), error.lineno + blank_lines) from None


def _problem(error: expat.ExpatError) -> str:
    said = expat.ErrorString(error.code)
    if said == expat.errors.XML_ERROR_NO_ELEMENTS:
        return "the XML ends before its elements are closed. Is the file cut short?"
    if "amplification" in said:
        return "its entities expand to more than 100 times its size."
    return f"the XML is not well-formed: {said}."
