"""The cells of a file or a sheet, before anything is made of them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Protocol

from ...core.errors import NEARLY, InputError
from ...modeling.schema import TableSchema

# A float is a number that a workbook holds as one. Every other cell is text.
Cell = str | float

MOST_ROWS = 2_000_000
MOST_BYTES = 100_000_000
MOST_TITLE_ROWS = 30

# Marks of direction and width cannot be seen, and Windows-1256 has only the Arabic forms of two Persian letters.
_ALIKE = str.maketrans("\u064a\u0643\u0649", "\u06cc\u06a9\u06cc", "\u200b\u200c\u200e\u200f\u202a\u202b\u202c\ufeff")


@dataclass(frozen=True)
class Grid:
    """`rows` maps the numbers that a spreadsheet would show to the rows that are not empty."""

    source: str
    rows: Mapping[int, Sequence[Cell]]
    separator: str = ""

    def header(self, schema: TableSchema) -> tuple[int, int]:
        """The number of the row that names the most columns, and how many."""
        names = set(map(name_key, schema.column_names))
        counts = {}
        for number, cells in islice(self.rows.items(), MOST_TITLE_ROWS):
            counts[number] = len(names & {name_key(split_unit(as_text(cell))[0]) for cell in cells})
            if counts[number] == len(names):
                break
        return max(counts.items(), key=lambda each: each[1], default=(0, 0))


class Book(Protocol):
    """A folder of files, or a workbook. `warnings` tell what was guessed to read it."""

    warnings: list[str]

    def grid(self, schema: TableSchema) -> Grid: ...


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def cleaned(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip()


def folded(label: str) -> str:
    """Equal for spellings that differ in letter case, spaces and unseen marks."""
    return " ".join(label.translate(_ALIKE).casefold().split())


def name_key(name: str) -> str:
    """For tables, columns and settings, where a space or a hyphen may also stand for an underscore."""
    return re.sub(r"[ _-]+", "_", folded(name))


def split_unit(header: str) -> tuple[str, str]:
    """As in `demand (t)`."""
    parts = re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", header)
    return (parts[1], parts[2]) if parts else (header, "")


def find_named(schema: TableSchema, names: Mapping[str, str], place: str, spelt: str) -> str:
    """The one file or sheet of this table. `names` maps each to its bare name."""
    found = [full for full, name in names.items() if name_key(name) == name_key(schema.name)]
    if len(found) > 1:
        raise InputError(f"{place}: {' and '.join(found)} both hold the table {schema.name}. Keep one of them.")
    if found:
        return found[0]
    spare = {name_key(name): full for full, name in names.items()}
    missing = f"{place}: {spelt} is missing ({schema.meaning})."
    if near := get_close_matches(schema.name, spare, n=1, cutoff=NEARLY):
        raise InputError(f"{missing} If '{spare[near[0]]}' is meant, rename it.")
    raise InputError(f"{missing} Add it, with the columns {', '.join(schema.column_names)}.")


def too_large(source: str, what: str) -> InputError:
    return InputError(
        f"{source}: it has more than {what}, which is beyond what MODE reads. Check that it is the table."
    )
