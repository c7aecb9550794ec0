"""Streams the records of a large XML file, and never reads anything outside it."""

import re
from collections.abc import Callable, Iterator
from html.entities import name2codepoint
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from whyrank import limits
from whyrank.loaders.input_file import InputFile
from whyrank.loaders.reading import Reading

# Stands in for any DTD that the file names. dblp.dtd declares a subset of these.
_ENTITIES = "".join(
    f'<!ENTITY {name} "&#{code};">' for name, code in name2codepoint.items() if code > 127
)
_ILLEGAL = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Record(NamedTuple):
    element: Element
    line: int


def records(
    file: InputFile, reading: Reading, is_record: Callable[[str, int], bool]
) -> Iterator[Record]:
    """The outermost elements for which `is_record(tag, depth)` holds. The root is at depth 0."""
    return _Stream(file, is_record).run(reading)


class _Stream:
    def __init__(self, file: InputFile, is_record: Callable[[str, int], bool]) -> None:
        self.file = file
        self.is_record = is_record
        self.finished: list[Record] = []
        self.builder: TreeBuilder | None = None
        self.depth = self.record_depth = self.record_line = self.blank_lines = 0
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.UseForeignDTD(True)
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ExternalEntityRefHandler = self.external_entity
        parser.SkippedEntityHandler = self.unknown_entity
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def run(self, reading: Reading) -> Iterator[Record]:
        try:
            for number, block in enumerate(self.file.blocks(longest=limits.DOCUMENT_LINE)):
                text = "".join(block)
                if number == 0:  # XML allows nothing before its declaration; editors do.
                    bare = text.lstrip()
                    self.blank_lines = text.count("\n", 0, len(text) - len(bare))
                    text = bare
                if illegal := _ILLEGAL.search(text):  # APOC writes them.
                    line = self.line + text.count("\n", 0, illegal.start())
                    text, count = _ILLEGAL.subn("", text)
                    reading.skip(
                        "control characters that XML forbids", self.file, line, count=count
                    )
                self.parser.Parse(text, False)
                yield from self.finished
                self.finished.clear()
            self.parser.Parse("", True)
            yield from self.finished
        except expat.ExpatError as error:
            problem = f"the XML is not well-formed: {expat.ErrorString(error.code)}."
            if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]:
                problem = "the XML ends before its elements are closed. Is the file cut short?"
            if "amplification" in problem:
                problem = "its entities expand to more than 100 times its size."
            raise self.file.error(problem, error.lineno + self.blank_lines) from None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.builder is None and self.is_record(tag, self.depth):
            self.builder = TreeBuilder()
            self.parser.CharacterDataHandler = self.builder.data
            self.record_depth, self.record_line = self.depth, self.line
        if self.builder is not None:
            self.builder.start(tag, attributes)
        self.depth += 1
        if self.depth > limits.XML_DEPTH:
            raise self.file.error(f"elements nest more than {limits.XML_DEPTH} deep.", self.line)

    def end(self, tag: str) -> None:
        self.depth -= 1
        if self.builder is not None:
            element = self.builder.end(tag)
            if self.depth == self.record_depth:
                self.finished.append(Record(element, self.record_line))
                self.builder = self.parser.CharacterDataHandler = None

    def external_entity(
        self, context: str | None, base: str | None, system_id: str | None, public_id: str | None
    ) -> int:
        if context is not None:
            raise self.file.error(f"an entity refers to {system_id}, outside the file.", self.line)
        self.parser.ExternalEntityParserCreate(None).Parse(_ENTITIES, True)
        return 1

    def unknown_entity(self, name: str, is_parameter: bool) -> None:
        raise self.file.error(f"the entity &{name}; is not defined.", self.line)
