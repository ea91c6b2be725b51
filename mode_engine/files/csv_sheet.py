"""Writes comma-separated files."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from ..core.errors import InputError

LINE_END = csv.excel.lineterminator


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Name another.") from None


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_lines(path, header, map(line_of, rows))


def write_lines(path: Path, header: Sequence[str], lines: Iterable[str]) -> None:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(chain([line_of(header)], lines))
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another folder.") from None


def line_of(row: Iterable[object]) -> str:
    csv.writer(line := io.StringIO()).writerow(map(_cell, row))
    return line.getvalue()


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return number_text(value)
    # A spreadsheet would run text with one of these first characters as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
