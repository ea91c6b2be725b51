"""Reads a comma-separated file."""

import csv
import io
import unicodedata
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
            if any(cell.strip() for cell in cells):
                rows[number] = [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: {error}. Check the quotation marks.") from None
    if not rows:
        raise InputError(f"{path}: the file is empty. Its first row must name the columns.")
    first = min(rows)
    header = rows.pop(first)
    for number, cells in rows.items():
        cells += [""] * (len(header) - len(cells))
        for position, cell in enumerate(cells):
            # An unquoted 1,250 shifts the cells after it, and shows only as one too many.
            if cell and not (position < len(header) and header[position]):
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
