"""Streams the records of a large XML file, and never reads anything outside it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from html.entities import name2codepoint
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from whyrank import limits
from whyrank.errors import InputError
from whyrank.graph.records.state import LoadState
from whyrank.loaders.files.input_file import InputFile

# Stands in for any DTD that the file names. dblp.dtd declares a subset of these.
_ENTITIES = "".join(
    f'<!ENTITY {name} "&#{code};">' for name, code in name2codepoint.items() if code > 127
)
_FEW = 16
_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<([\w.:-]+)[\s/>]", re.DOTALL
)
_ILLEGAL = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Record(NamedTuple):
    element: Element
    line: int


def records(
    file: InputFile, load: LoadState, tags: Collection[str], openings: Collection[str] = ()
) -> Iterator[Record]:
    """The outermost elements with these `tags`, and around those, the `openings` without content.

    A tag's prefix does not count.
    """
    return _Chosen(file, tags, openings).run(load)


def root_tag(file: InputFile) -> str:
    """Empty for a file that is no XML."""
    found = _ROOT.match(file.head)
    return local(found[1]) if found else ""


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def children(element: Element, tag: str) -> Iterator[Element]:
    return (child for child in element if local(child.tag) == tag)


def children_of_root(file: InputFile, load: LoadState, fields: Iterable[str]) -> Iterator[Record]:
    """Several times quicker than `records`. `fields` are the tags that are usual inside a child."""
    return _Children(file, fields).run(load)


class _Stream(ABC):
    def __init__(self, file: InputFile) -> None:
        self.file, self.blank_lines = file, 0
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.UseForeignDTD(True)
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ExternalEntityRefHandler = self.external_entity
        parser.SkippedEntityHandler = self.unknown_entity

    @abstractmethod
    def parsed(self, text: str, is_last: bool) -> Iterable[Record]:
        """The records that this much more of the document finishes."""

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def run(self, load: LoadState) -> Iterator[Record]:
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
                    load.skip("control characters that XML forbids", self.file, line, count=count)
                yield from self.parsed(text, False)
            yield from self.parsed("", True)
        except expat.ExpatError as error:
            problem = f"the XML is not well-formed: {expat.ErrorString(error.code)}."
            if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]:
                problem = "the XML ends before its elements are closed. Is the file cut short?"
            if "amplification" in problem:
                problem = "its entities expand to more than 100 times its size."
            raise self.file.error(problem, error.lineno + self.blank_lines) from None

    def too_deep(self, line: int) -> InputError:
        return self.file.error(f"elements nest more than {limits.XML_DEPTH} deep.", line)

    def external_entity(
        self, context: str | None, base: str | None, system_id: str | None, public_id: str | None
    ) -> int:
        if context is not None:
            raise self.file.error(f"an entity refers to {system_id}, outside the file.", self.line)
        self.parser.ExternalEntityParserCreate(None).Parse(_ENTITIES, True)
        return 1

    def unknown_entity(self, name: str, is_parameter: bool) -> None:
        raise self.file.error(f"the entity &{name}; is not defined.", self.line)


class _Chosen(_Stream):
    def __init__(self, file: InputFile, tags: Collection[str], openings: Collection[str]) -> None:
        super().__init__(file)
        self.tags, self.openings = tags, openings
        self.finished: list[Record] = []
        self.builder: TreeBuilder | None = None
        self.depth = self.record_depth = self.record_line = 0
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end

    def parsed(self, text: str, is_last: bool) -> list[Record]:
        self.parser.Parse(text, is_last)
        finished, self.finished = self.finished, []
        return finished

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.builder is None and local(tag) in self.openings:
            self.finished.append(Record(Element(tag, attributes), self.line))
        elif self.builder is None and local(tag) in self.tags:
            self.builder = TreeBuilder()
            self.parser.CharacterDataHandler = self.builder.data
            self.record_depth, self.record_line = self.depth, self.line
        if self.builder is not None:
            self.builder.start(tag, attributes)
        self.depth += 1
        if self.depth > limits.XML_DEPTH:
            raise self.too_deep(self.line)

    def end(self, tag: str) -> None:
        self.depth -= 1
        if self.builder is not None:
            element = self.builder.end(tag)
            if self.depth == self.record_depth:
                self.finished.append(Record(element, self.record_line))
                self.builder = self.parser.CharacterDataHandler = None


class _Children(_Stream):
    """Expat calls the tree builder itself, with no Python between them.

    So a child's line is known only from the piece of text in which it appears. Each piece begins
    with a tag that may open a child.
    """

    def __init__(self, file: InputFile, fields: Iterable[str]) -> None:
        super().__init__(file)
        self.before_child = re.compile(f"<(?!/|(?:{'|'.join(fields)})[ >])")
        builder = TreeBuilder()
        self.document = builder.start("", {})
        self.lines: list[int] = []
        self.next_line = 1
        self.parser.StartElementHandler = builder.start
        self.parser.EndElementHandler = builder.end
        self.parser.CharacterDataHandler = builder.data

    def parsed(self, text: str, is_last: bool) -> Iterator[Record]:
        """Children go out a few at a time. Many would leave the cache, and slow the collector."""
        parse, lines, root = self.parser.Parse, self.lines, self.document.find("*")
        line, opening = self.next_line + self.blank_lines, ""
        for piece in self.before_child.split(text):
            try:
                parse(opening + piece, is_last)
            except expat.ExpatError:
                self._check_open_depth(line)  # That fault came first.
                raise
            if root is None:
                root = self.document.find("*")
            if root is not None and len(lines) < len(root):
                lines += [line] * (len(root) - len(lines))
                if len(lines) > _FEW:
                    yield from self._taken(root, len(lines) - 1)  # The last may still be open.
            line, opening = line + piece.count("\n"), "<"
        self.next_line = line - self.blank_lines
        if root is not None and is_last:
            yield from self._taken(root, len(lines))
        self._check_open_depth(lines[-1] if lines else line)

    def _taken(self, root: Element, count: int) -> list[Record]:
        taken = list(map(Record, root[:count], self.lines))
        del root[:count], self.lines[:count]
        for child, line in taken:
            level, depth = list(filter(len, child)), 3
            while level:
                if (depth := depth + 1) > limits.XML_DEPTH:
                    raise self.too_deep(line)
                level = [inner for element in level for inner in element if len(inner)]
        return taken

    def _check_open_depth(self, line: int) -> None:
        element = self.document
        for _ in range(limits.XML_DEPTH + 1):
            if not len(element):
                return
            element = element[-1]
        raise self.too_deep(line)
