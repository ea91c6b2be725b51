"""Numbers as they are written around the world. Whether `1,234` is a thousand is decided by the numbers near it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ...core.errors import InputError
from ...modeling.schema import parse_number
from .grid import Cell

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_PLAIN = str.maketrans(
    {
        **{chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
        **dict.fromkeys("\u00a0\u2009\u202f'\u2019\u066c", " "),
        **{"\u2212": "-", "\u066a": "%", "\u200e": "", "\u200f": ""},
    }
)
_ARABIC_DECIMAL = "\u066b"


def _pattern(mark: str) -> re.Pattern[str]:
    fraction, groups = rf"[{mark}{_ARABIC_DECIMAL}]", _OTHER[mark]
    grouped = rf"(?:[1-9]\d{{0,2}}(?:(?:[{groups}]\d{{3}})+|(?: \d{{3}})+))(?:{fraction}\d+)?"
    return re.compile(rf"([+-]?(?:{grouped}|(?:\d+{fraction}?\d*|{fraction}\d+)))(?:[eE]([+-]?\d{{1,4}}))?( ?%)?")


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER}
_LONGEST = 400


def readings(text: str) -> dict[str, float]:
    """Its value, for each decimal mark with which it is a number."""
    values, text = {}, text if text.isascii() and "'" not in text else text.translate(_PLAIN)
    for mark, pattern in _PATTERNS.items() if len(text) < _LONGEST else ():
        parts = pattern.fullmatch(text)
        if parts and not (parts[2] and _OTHER[mark] in text):
            digits = parts[1].replace(_OTHER[mark], "").replace(" ", "").replace(_ARABIC_DECIMAL, mark)
            # Through the exponent, so that 7% is the very number that 0.07 is.
            value = float(f"{digits.replace(mark, '.')}e{int(parts[2] or 0) - 2 * bool(parts[3])}")
            if math.isfinite(value):
                values[mark] = value
    return values


class Notation:
    """That of one file or sheet. `mark` is the decimal mark that its own numbers show, if they do."""

    def __init__(self, cells: Iterable[Cell], separator: str) -> None:
        self._readings = {cell: readings(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str)}
        self._separator = separator
        shown = Counter(next(iter(values)) for values in self._readings.values() if len(values) == 1)
        self.mark = max(_OTHER, key=shown.__getitem__) if shown else None
        self._signs = {sign for text, values in self._readings.items() if values for sign in _OTHER if sign in text}

    def value(self, cell: Cell, siblings: Sequence["Notation"]) -> float:
        if not isinstance(cell, str):
            return cell
        if not (values := self._readings[cell]):
            return parse_number(cell)
        if len(set(values.values())) == 1 and len(values) > 1:
            return values["."]
        if (mark := self.mark or self._borrowed("," if "," in cell else ".", siblings)) is None:
            low, high = sorted(values.values())
            raise InputError(
                f"'{cell}' can mean {high:.12g} or {low:.12g}, and no other number shows which. "
                f"Write {high:.12g}, or for the fraction add a 0 at its end."
            )
        if mark not in values:
            raise InputError(
                f"'{cell}' does not fit the decimal {_NAMES[mark]} of the other numbers. Write them all one way."
            )
        return values[mark]

    def _borrowed(self, sign: str, siblings: Sequence["Notation"]) -> str | None:
        """From the case's other tables that were saved alike, and that use the same sign."""
        marks = {each.mark for each in siblings if each._separator == self._separator and sign in each._signs} - {None}
        if len(marks) == 1:
            return marks.pop()
        # With commas between the columns, a point is a decimal point.
        return "." if (self._separator, sign) == (",", ".") else None
