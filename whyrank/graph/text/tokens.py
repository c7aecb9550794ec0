"""How text becomes terms. Nodes and queries go through the same steps.

Case and accents are folded, and words are stemmed by Snowball's English stemmer. A compound with
a digit in it (`IL-6`, `GO:0007187`) is also indexed whole, without its punctuation.
"""

import re
import threading
import unicodedata

import Stemmer

_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff"
# Python's \w leaves out the vowel signs of Indic scripts and Thai.
_LETTER = rf"(?:[^\W_{_IDEOGRAPH}]|[\u0900-\u0963\u0966-\u0e4e])"
_WORD = re.compile(rf"[a-z](?:\+\+|[+#*])(?![a-z])|{_LETTER}+|[{_IDEOGRAPH}]")
_COMPOUND = re.compile(r"(?<![a-z0-9])[a-z0-9]+(?:[-:_.][a-z0-9]+)+")
_JOINT = re.compile(r"(?<=[a-z])[-:_.]|[-:_.](?=[a-z])")
_DIGIT = re.compile(r"\d")
_POSSESSIVE = re.compile(r"'s\b")
_ACCENT = re.compile("[\u0300-\u036f\u00ad]")
# Letters and signs that Unicode does not decompose.
_PLAIN = str.maketrans("øłđðħı’‐‑–−", "olddhi'----") | {ord("æ"): "ae", ord("œ"): "oe"}

STOP_WORDS = frozenset(
    re.findall(
        r"\w+",
        """a about also an and any are as at be been between but by can do does during for from
        has have how if in into is it its may more no not of on or other our over such than that
        the their then there these they this those through to towards under using via was we were
        what when where which while who why will with within without""",
    )
)

_local = threading.local()  # A stemmer must not be shared between threads.


def fold(text: str) -> str:
    """Drop case and accents.

    >>> fold("Gödel’s Straße")
    "godel's strasse"
    """
    if text.isascii():
        return text.lower()
    bare = _ACCENT.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare.translate(_PLAIN))


def words(folded: str) -> list[str]:
    """Split folded text into words.

    >>> words(fold("B+-trees in C++, and IL-6"))
    ['b+', 'trees', 'in', 'c++', 'and', 'il', '6']
    """
    return _WORD.findall(_POSSESSIVE.sub("", folded))


def symbols(folded: str) -> list[str]:
    """The compounds that hold a digit, as written.

    >>> symbols(fold("object-oriented IL-6 of GO:0007187"))
    ['il-6', 'go:0007187']
    """
    if not _DIGIT.search(folded):
        return []
    return [compound for compound in _COMPOUND.findall(folded) if _DIGIT.search(compound)]


def term(word: str) -> str:
    """The index term of a word or symbol. Short words stay whole: `INS` is a gene, not `in`.

    >>> term("cubes"), term("ins"), term("il-6"), term("1.2")
    ('cube', 'ins', 'il6', '1.2')
    """
    if _DIGIT.search(word):
        return word if word.isalnum() else _JOINT.sub("", word)
    if len(word) <= 3:
        return word
    if not hasattr(_local, "stemmer"):
        _local.stemmer = Stemmer.Stemmer("english", 0)
    return str(_local.stemmer.stemWord(word))
