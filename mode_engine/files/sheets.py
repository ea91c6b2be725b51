"""Writes tables into an .xlsx workbook."""

import io
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..core.errors import InputError

_WIDEST = 70
_MOST_ROWS = 1_048_575


def new_workbook(data: io.BytesIO) -> Any:
    from xlsxwriter import Workbook

    return Workbook(data, {"in_memory": True})


def add_sheet(
    book: Any,
    name: str,
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    notes: Mapping[str, str] | None = None,
    shares: Collection[str] = (),
) -> None:
    if len(rows) > _MOST_ROWS:
        raise InputError(f"the table {name} has {len(rows):,} rows, more than a sheet takes. Write CSV files instead.")
    sheet = book.add_worksheet(name)
    # Text stays text, even if it looks like a formula or a link.
    sheet.add_write_handler(
        str, lambda sheet, row, column, text, *style: sheet.write_string(row, column, text, *style) if text else 0
    )
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, start=1):
        sheet.write_row(number, 0, row)
    for at, column in enumerate(header):
        width = 2 + min(_WIDEST, max(len(str(row[at])) for row in [header, *rows[:500]]))
        sheet.set_column(at, at, width, book.add_format({"num_format": "0.0%"}) if column in shares else None)
        if notes and column in notes:
            sheet.write_comment(0, at, notes[column])
    sheet.freeze_panes(1, 0)
