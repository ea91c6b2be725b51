"""Reads and writes comma-separated files."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..core.errors import InputError
from ..modeling.table import Sheet
from .text import read_text

_OTHER_SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars"}


def read_csv(path: Path) -> Sheet:
    """Empty rows and the spaces around cells are dropped."""
    text = unicodedata.normalize("NFC", read_text(path))
    _refuse_other_separators(path, text)
    rows: dict[int, list[str]] = {}
    number = 0
    try:
        for number, cells in enumerate(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True), 1):
            if any(stripped := list(map(str.strip, cells))):
                rows[number] = stripped
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: {error}. Check the quotation marks.") from None
    if not rows:
        raise InputError(f"{path}: the file is empty. Its first row must name the columns.")
    first = min(rows)
    header = rows.pop(first)
    unnamed = [position for position, name in enumerate(header) if not name]
    for number, cells in rows.items():
        cells += [""] * (len(header) - len(cells))
        # An unquoted 1,250 shifts the cells after it, and shows only as one too many.
        for cell in (*map(cells.__getitem__, unnamed), *cells[len(header) :]):
            if cell:
                raise InputError(
                    f"{path}, row {number}: '{cell}' stands under no column name of row {first}. "
                    "Start with the row of names, write numbers without commas, and quote text that has one."
                )
    return Sheet(str(path), header, rows)


def _refuse_other_separators(path: Path, text: str) -> None:
    # In such files 1.250 often means 1250, so reading them as they stand could be silently wrong.
    first_line = text.lstrip().partition("\n")[0]
    for separator, plural in _OTHER_SEPARATORS.items():
        if first_line.count(separator) > first_line.count(","):
            raise InputError(
                f"{path}: the columns are separated by {plural}. "
                "Save it with commas between columns and with decimal points."
            )


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Name another.") from None


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(_cell, header))
            writer.writerows(map(_cell, row) for row in rows)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another folder.") from None


def _cell(value: object) -> object:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    # A spreadsheet would run text with one of these first characters as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
