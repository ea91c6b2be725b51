"""The declaration of a model's tables and settings, from which come their checks, messages and docs."""

import math
import re
from dataclasses import dataclass

from ..core.errors import InputError, suggest

Value = float | str | bool | None

# Stricter than float(), which also takes "nan", "inf" and "1_000".
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SWITCH_WORDS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
# The solvers refuse coefficients near 1e15, and a coefficient is often a product of two values.
LARGEST_VALUE = 1e12


def parse_number(text: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(float(text)):
        found = f"'{text}' is not a number" if text.strip() else "the number is missing"
        raise InputError(f"{found}. Write digits with a decimal point and no unit or separator, as in 1250.5.")
    return float(text)


@dataclass(frozen=True)
class Number:
    """A numeric column or setting. An `optional` one may be left out, and is then `default`.

    A setting that has a default is optional.
    """

    name: str
    unit: str
    meaning: str
    low: float = 0.0
    high: float = LARGEST_VALUE
    optional: bool = False
    default: float | None = None
    whole: bool = False

    def parse(self, text: str) -> float:
        return self.checked(parse_number(text))

    def checked(self, value: float) -> float:
        if value < self.low:
            raise InputError(f"{value:.12g} is too small. Use at least {self.low:g}.")
        if value > self.high:
            raise InputError(f"{value:.12g} is too large. Use at most {self.high:g}.")
        if self.whole and abs(value - round(value)) > 1e-9:
            raise InputError(f"{value:.12g} is a fraction. Use a whole number.")
        return value


@dataclass(frozen=True)
class Text:
    """A column or setting of words: any, or one of `choices`. `among` is private, and as for an Index."""

    name: str
    meaning: str
    choices: tuple[str, ...] = ()
    optional: bool = False
    default: str | None = None
    among: "Labels | None" = None

    def parse(self, text: str) -> str:
        if not text:
            raise InputError(f"the value is missing. Fill it in ({self.meaning}).")
        if _CONTROL.search(text):
            raise InputError(f"{text!r} holds a line break or another control character. Remove it.")
        if self.choices and text not in self.choices:
            raise InputError(f"'{text}' is not a valid {self.name}. {suggest(text, self.choices)}")
        return text


@dataclass(frozen=True)
class Switch:
    """A setting that is off unless the case turns it on."""

    name: str
    meaning: str
    optional: bool = True
    default: bool = False

    def parse(self, text: str) -> bool:
        if text.casefold() not in _SWITCH_WORDS:
            raise InputError(f"'{text}' is neither on nor off. Write true or false.")
        return _SWITCH_WORDS[text.casefold()]


Field = Number | Text | Switch


@dataclass(frozen=True)
class Labels:
    """The labels in one column of a table; with `where`, only of rows whose other column has that value."""

    table: str
    column: str
    where: tuple[str, str] | None = None


@dataclass(frozen=True)
class Index:
    """A column that, with the other indices, tells rows apart. Without `among`, it brings its own labels.

    Private: its labels are `ordered`, as periods are; or are among `choices`; or are spelt `like` other columns'.
    """

    name: str
    among: Labels | None = None
    ordered: bool = False
    choices: tuple[str, ...] = ()
    like: tuple[str, ...] = ()


@dataclass(frozen=True)
class TableSchema:
    """A `complete` table needs a row for every combination of its indices' labels."""

    name: str
    meaning: str
    index: tuple[Index, ...]
    fields: tuple[Field, ...]
    complete: bool = False

    def brings(self, index: str) -> bool:
        return any(each.name == index and not each.among for each in self.index)

    @property
    def index_names(self) -> list[str]:
        return [index.name for index in self.index]

    @property
    def column_names(self) -> list[str]:
        return [*self.index_names, *(field.name for field in self.fields)]


def complete_table(name: str, meaning: str, index: tuple[Index, ...], *fields: Field) -> TableSchema:
    return TableSchema(name, meaning, index, fields, complete=True)


def listed_in(table: str, column: str) -> Index:
    """An index whose labels are those of the same column in another table."""
    return Index(column, Labels(table, column))


FORMULATION = Text(
    "formulation",
    "published repeats the paper's faults, to reproduce its figures",
    ("corrected", "published"),
    default="corrected",
)
