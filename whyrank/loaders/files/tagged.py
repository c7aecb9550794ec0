"""Records of tagged lines, as RIS, MEDLINE and Web of Science write them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from whyrank.loaders.files.input_file import InputFile


@dataclass
class TaggedRecord:
    """For each tag, its values, and for each value, its lines."""

    line: int
    fields: dict[str, list[list[str]]] = field(default_factory=lambda: defaultdict(list))

    def values(self, *tags: str) -> list[str]:
        """Those of the first of the tags that has any."""
        found = ([" ".join(lines) for lines in self.fields.get(tag, ()) if lines] for tag in tags)
        return next(filter(None, found), [])

    def text(self, *tags: str) -> str:
        return next(iter(self.values(*tags)), "")

    def lines(self, *tags: str) -> list[str]:
        found = ([line for lines in self.fields.get(tag, ()) for line in lines] for tag in tags)
        return next(filter(None, found), [])


def tagged_records(
    file: InputFile, tagged: re.Pattern[str], first: str, last: str = ""
) -> Iterator[TaggedRecord]:
    """`tagged` matches a tag and its value. A record runs from the tag `first` to any `last`."""
    record, lines = None, list[str]()
    for line, text in enumerate(file.lines(), 1):
        if not (found := tagged.match(text)):
            if record and text.strip():
                lines.append(text.strip())
            continue
        if found[1] in (first, last):
            if record:
                yield record
            record = TaggedRecord(line) if found[1] != last else None
        if record:
            lines = [found[2].strip()] if found[2].strip() else []
            record.fields[found[1]].append(lines)
    if record and last:
        raise file.error(
            f"this record does not end with {last}. Is the file cut short?", record.line
        )
    if record:
        yield record
