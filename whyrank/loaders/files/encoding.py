"""Works out how a file's bytes spell its text."""

import codecs
import re
from typing import IO, NamedTuple

CHUNK = 1 << 20
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
# Western text has its accented letters one or two at a time; other scripts come in runs.
_FOREIGN_RUN = re.compile(rb"[\x80-\xff]{3,}")
_CODE_PAGES = (
    "cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1255", "cp1256", "cp1250", "cp1252",
)  # fmt: skip
# With less text than this, a language cannot be recognised.
_ENOUGH_BYTES = 500


class AmbiguousEncodingError(Exception):
    pass


class Encoding(NamedTuple):
    name: str
    guessed: bool = False


def detect(stream: IO[bytes], fallback: str | None = None) -> Encoding:
    """Trust, in order: a byte-order mark, valid UTF-8, `fallback`, an XML declaration, a guess.

    UTF-8 outranks a declaration because editors re-encode files and leave that line alone, while
    other encodings hardly ever form valid UTF-8 by chance.
    """
    head = stream.read(CHUNK)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    even, odd = head[0:4096:2], head[1:4096:2]
    if max(even.count(0), odd.count(0)) > len(even) / 4:
        return Encoding("utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le")

    chunk = head
    while chunk and chunk.isascii():
        chunk = stream.read(CHUNK)
    chunk += stream.read(CHUNK)
    decoded = codecs.getincrementaldecoder("utf-8")("replace").decode(chunk, len(chunk) < CHUNK)
    invalid = decoded.count("\ufffd") - chunk.count("\ufffd".encode())
    valid = len(decoded) - len(decoded.encode("ascii", "ignore")) - invalid
    # A stray byte does not make a file another encoding; reading it will name the line.
    if not invalid or (valid >= 2 * invalid and not fallback):
        return Encoding("utf-8")
    if fallback:
        return Encoding(fallback)
    name = declared[1].decode() if (declared := _DECLARATION.match(head)) else "utf-8"
    if is_known(name) and not codecs.lookup(name).name.startswith("utf"):
        return Encoding(name)
    return Encoding(_guess(chunk), guessed=True)


def is_known(name: str) -> bool:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        return False
    return True


def _guess(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = b"\n".join(dict.fromkeys(line for line in sample.splitlines() if not line.isascii()))
    high = len(lines) - len(lines.decode("ascii", "ignore"))
    in_runs = sum(map(len, _FOREIGN_RUN.findall(lines)))
    if 2 * in_runs < high and "\ufffd" not in lines.decode("cp1252", "replace"):
        return "cp1252"
    matches = from_bytes(lines, cp_isolation=list(_CODE_PAGES))
    best = matches.best()
    if best and (len(matches) == 1 or (high >= _ENOUGH_BYTES and best.coherence > 0.1)):
        return best.encoding
    word = max(re.findall(rb"[\x80-\xff][\x40-\xff]*", lines), key=len)[:24]
    readings = [(name, word.decode(name, "replace")) for name in _CODE_PAGES]
    shown = [f"{name} ({text})" for name, text in readings if "\ufffd" not in text[:-1]]
    raise AmbiguousEncodingError(
        "it is not UTF-8, and its encoding cannot be told. Save it as UTF-8, "
        f"or load it with --encoding. It could be: {', '.join(shown)}."
    )
