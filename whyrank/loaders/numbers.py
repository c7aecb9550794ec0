"""Numbers as people and spreadsheets write them."""

import re

from whyrank.loaders.input_file import InputFile

_FRACTION = re.compile(r"(\d+)\s*/\s*(\d+)")


def probability(text: str, file: InputFile, line: int) -> float:
    """Read `0.8`, `0,8`, `80%` or `4/5`. No thousands separator fits in [0, 1], so `,` is safe."""
    try:
        value = float(text)
    except ValueError:
        value = _spelled_otherwise(text.strip().removeprefix("'").replace(",", "."))
    if value != value:
        raise file.error(f"the probability {text!r} is not a number.", line)
    if not 0 <= value <= 1:
        hint = " For a percentage, add a % sign." if 1 < value <= 100 and "%" not in text else ""
        raise file.error(f"the probability {text} lies outside [0, 1].{hint}", line)
    return value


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
