"""Writes comma-separated files."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TextIO

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.errors import InputError


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Name another.") from None


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with _headed(path, header) as file:
        csv.writer(file).writerows(map(_cell, row) for row in rows)


def write_vectors(
    path: Path, header: Sequence[str], names: Sequence[str], vectors: Iterable[tuple[int, Floats]]
) -> None:
    """A line of number, name and value for each entry that is not zero.

    There may be a million, so a name is quoted once, and a value is spelt only when it changes.
    """
    between = cache(lambda at: _between_commas(names[at]))
    tails, spelt = np.empty(len(names), dtype=object), np.zeros(len(names))
    with _headed(path, header) as file:
        for number, values in vectors:
            used = np.abs(values) > tolerances.ZERO
            new = np.flatnonzero(used & (values != spelt))
            spelt[new] = values[new]
            changes = zip(new.tolist(), values[new].tolist(), strict=True)
            tails[new] = [between(at) + _number(value) + csv.excel.lineterminator for at, value in changes]
            file.write(str(number).join(["", *tails[used]]))


@contextmanager
def _headed(path: Path, header: Sequence[str]) -> Iterator[TextIO]:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerow(map(_cell, header))
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another folder.") from None


def _between_commas(text: str) -> str:
    csv.writer(line := io.StringIO()).writerow(["", _cell(text), ""])
    return line.getvalue().removesuffix(csv.excel.lineterminator)


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return _number(value)
    # A spreadsheet would run text with one of these first characters as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
