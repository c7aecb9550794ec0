"""Numbers as people and spreadsheets write them."""

import re
import unicodedata

from whyrank.graph.records.records import Input

_FRACTION = re.compile(r"(\d+)\s*/\s*(\d+)")
# How R, pandas, spreadsheets and databases write a missing number.
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"})


def _number_pattern(point: str, separators: str) -> re.Pattern[str]:
    # No leading zeros: `007` is a code. At most 18 digits: Neo4j's integers have 64 bits.
    whole = rf"0|[1-9][0-9]{{0,17}}|[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}}){{1,5}}"
    whole += rf"|(?=[{point}][0-9])"
    exponent = r"[eE](?:[-+]?[0-9]{1,2}|-[0-9]{3}|\+[12][0-9]{2})"
    return re.compile(rf"([-+]?)({whole})(?:[{point}]([0-9]+))?({exponent})?")


_PATTERNS = {".": _number_pattern(".", ", '"), ",": _number_pattern(",", ". '")}


def number(text: str, point: str) -> int | float | None:
    """Read a number whose decimal mark is `point`. A whole number comes back as an integer.

    >>> number("1.234,5", ","), number("1,234.0", "."), number("007", ".")
    (1234.5, 1234, None)
    >>> number(".5", "."), number("3e-120", ".")
    (0.5, 3e-120)
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if not (found := _PATTERNS[point].fullmatch(text)):
        return None
    sign, whole, fraction, exponent = found.groups("")
    whole = whole if whole.isdigit() else re.sub(r"\D", "", whole) or "0"
    if not (fraction.strip("0") or exponent):
        return int(sign + whole)
    value = float(f"{sign}{whole}.{fraction}0{exponent}")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def as_number(text: str) -> float | None:
    """Under either decimal mark. Words such as `inf` and `nan` are no numbers."""
    try:
        return float(text) if text[-1:] in [*"0123456789."] else None
    except ValueError:
        read = number(text, ",")
        return None if read is None else float(read)


def probability(text: str, origin: Input, line: int) -> float:
    """Read `0.8`, `0,8`, `80%` or `4/5`. No thousands separator fits in [0, 1], so `,` is safe."""
    try:
        value = float(text)
    except ValueError:
        value = _spelled_otherwise(
            unicodedata.normalize("NFKC", text).strip(" '").replace(",", ".")
        )
    if value != value:
        raise origin.error(f"the probability {text!r} is not a number.", line)
    if not 0 <= value <= 1:
        hint = " For a percentage, add a % sign." if 1 < value <= 100 and "%" not in text else ""
        raise origin.error(f"the probability {text} lies outside [0, 1].{hint}", line)
    return value


def optional_probability(text: str, origin: Input, line: int) -> float | None:
    return None if text.lower() in MISSING else probability(text, origin, line)


def _spelled_otherwise(text: str) -> float:
    try:
        if fraction := _FRACTION.fullmatch(text):
            return int(fraction[1]) / int(fraction[2])
        if text.endswith("%"):
            # Rounded so that 57% is the same float as 0.57.
            return round(float(text[:-1]) / 100, 15)
        return float(text.replace("−", "-"))
    except (ValueError, ZeroDivisionError):
        return float("nan")
