"""A case as one workbook, a table on each sheet."""

import datetime
import io
import re
import zipfile
from pathlib import Path

from ...core.errors import InputError
from ...modeling.schema import TableSchema
from .grid import MOST_BYTES, Cell, Grid, cleaned, find_named, too_large

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_MOST_UNZIPPED = 500_000_000
# The reader keeps every cell from the first that is used to the last, so one stray cell can take all memory.
_MOST_CELLS = 50_000_000
_EXTENT = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')


class Workbook:
    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook

        self._path = path
        self.warnings: list[str] = []
        try:
            if path.stat().st_size > MOST_BYTES:
                raise too_large(str(path), f"{MOST_BYTES // 10**6} MB")
            data = io.BytesIO(path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
        with _Reading(path):
            if zipfile.is_zipfile(data):
                _check_size(path, zipfile.ZipFile(data))
            data.seek(0)
            self._book = CalamineWorkbook.from_filelike(data)

    def grid(self, schema: TableSchema) -> Grid:
        sheets = {name: name for name in self._book.sheet_names}
        name = find_named(schema, sheets, str(self._path), f"the sheet {schema.name}")
        with _Reading(self._path):
            sheet = self._book.get_sheet_by_name(name, load_merged_cells=False)
            first = sheet.start[0] + 1 if sheet.start else 1
            rows = {number: list(map(_cell, row)) for number, row in enumerate(sheet.to_python(), first)}
        used = {number: cells for number, cells in rows.items() if any(cell != "" for cell in cells)}
        return Grid(f"{self._path}, sheet {name}", used)


class _Reading:
    """On a damaged file the libraries raise errors of many kinds, and a panic in Rust is not even an Exception."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error and not isinstance(error, InputError | KeyboardInterrupt):
            raise InputError(
                f"{self._path}: this workbook cannot be read ({error}). Save it again, with no password."
            ) from None


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNZIPPED:
        raise too_large(str(path), f"{_MOST_UNZIPPED // 10**6} MB once unzipped")
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and (extent := _EXTENT.search(archive.open(member).read(4096))):
            columns = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(extent[1])))
            if columns * int(extent[2]) > _MOST_CELLS:
                raise InputError(
                    f"{path}: a sheet reaches to the cell {(extent[1] + extent[2]).decode()}, which makes more than "
                    f"{_MOST_CELLS:,} cells. Delete the rows and columns beyond its table."
                )


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return cleaned(str(value))
