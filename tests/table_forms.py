"""The ways in which people save tables, as changes to a case that is held as {name: rows of text}."""

import csv
import io
import random
import re
from decimal import Decimal

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from mode_engine.files.cases import installed_models


def tables_of(case):
    folder = installed_models()[case].bundled[case].folder
    return {path.stem: list(csv.reader(path.read_text().splitlines())) for path in sorted(folder.glob("*.csv"))}


def is_number(cell):
    return re.fullmatch(r"-?\d+(\.\d+)?", cell) is not None


def save_folder(tables, folder, encoding="utf-8", delimiter=",", ends="\n", suffix=".csv", **dialect):
    folder.mkdir()
    for name, rows in tables.items():
        csv.writer(file := io.StringIO(), delimiter=delimiter, lineterminator=ends, **dialect).writerows(rows)
        (folder / f"{name}{suffix}").write_bytes(file.getvalue().encode(encoding))
    return folder


def save_workbook(tables, path, typed=True):
    """With numbers as numbers, or else all as text."""
    sheets = {
        name: [
            [float(cell) if typed and is_number(cell) and not re.match(r"0\d", cell) else cell for cell in row]
            for row in rows
        ]
        for name, rows in tables.items()
    }
    if path.suffix == ".ods":
        _save_ods(sheets, path)
        return path
    book = xlwt.Workbook() if path.suffix == ".xls" else xlsxwriter.Workbook(path)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name) if path.suffix == ".xls" else book.add_worksheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell != "":
                    sheet.write(number, column, cell)
    book.save(path) if path.suffix == ".xls" else book.close()
    return path


def _save_ods(sheets, path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for cells in rows:
            sheet.addElement(row := table.TableRow())
            for cell in cells:
                kind = {"valuetype": "float", "value": cell} if isinstance(cell, float) else {"valuetype": "string"}
                row.addElement(element := table.TableCell(**kind))
                element.addElement(text.P(text=str(cell)))
    book.save(path)


def each_table(change):
    return lambda tables: {name: change(rows) for name, rows in tables.items()}


def each_number(change):
    return each_table(lambda rows: [[change(cell) if is_number(cell) else cell for cell in row] for row in rows])


def each_header(change):
    return each_table(lambda rows: [list(map(change, rows[0])), *rows[1:]])


def grouped(group, mark):
    return each_number(lambda cell: f"{Decimal(cell):,}".translate({ord(","): group, ord("."): mark}))


def shuffled(rows):
    return [rows[0], *random.Random(len(rows)).sample(rows[1:], len(rows) - 1)]


def shouted(tables):
    """Every use of a label but its first in the table that brings it."""
    homes = {"sites", "scenarios", "products", "vehicles", "plants", "centers", "market_product", "demand", "recipes"}
    loud = each_table(lambda rows: [[f" {cell.upper().replace(' ', '  ')}\u00a0" for cell in row] for row in rows])(
        tables
    )
    return {
        name: [*rows[:-1], loud[name][-1]] if name == "demand" else rows if name in homes else loud[name]
        for name, rows in tables.items()
    }


def same(tables):
    return tables


PERSIAN_DIGITS = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹\u066b")

# Each is a change, and how the folder is saved.
FORMS = {
    "byte-order mark": (same, {"encoding": "utf-8-sig"}),
    "UTF-16 with tabs, as Excel's Unicode text": (same, {"encoding": "utf-16", "delimiter": "\t", "suffix": ".txt"}),
    "UTF-16 with no mark": (same, {"encoding": "utf-16-le"}),
    "UTF-16, big-endian": (same, {"encoding": "utf-16-be"}),
    "Windows line ends": (same, {"ends": "\r\n"}),
    "old Mac line ends": (same, {"ends": "\r"}),
    "all quoted": (same, {"quoting": csv.QUOTE_ALL}),
    "tabs": (same, {"delimiter": "\t"}),
    "semicolons": (same, {"delimiter": ";"}),
    "semicolons and decimal commas": (grouped("", ","), {"delimiter": ";"}),
    "quoted decimal commas": (grouped("", ","), {}),
    "a line that names the separator": (each_table(lambda rows: [["sep=", ""], *rows]), {"delimiter": ";"}),
    "thousands with commas": (grouped(",", "."), {}),
    "thousands with points": (grouped(".", ","), {"delimiter": ";"}),
    "thousands with unbroken spaces": (grouped("\u00a0", ","), {"delimiter": ";", "encoding": "cp1252"}),
    "thousands with apostrophes": (grouped("'", "."), {"delimiter": ";"}),
    "percentages": (each_number(lambda cell: f"{Decimal(cell) * 100}%" if 0 < float(cell) < 1 else cell), {}),
    "exponents": (each_number(lambda cell: f"{Decimal(cell):E}"), {}),
    "Persian digits": (each_number(lambda cell: cell.translate(PERSIAN_DIGITS)), {}),
    "headers in other case, with spaces": (each_header(lambda name: f" {name.title().replace('_', ' ')} "), {}),
    "labels in other case, with spaces": (shouted, {}),
    "names in other case, with spaces": (
        lambda tables: {f"{name.upper().replace('_', ' ')} ": rows for name, rows in tables.items()},
        {"suffix": ".CSV"},
    ),
    "a title": (each_table(lambda rows: [["Demand; capacity, and costs"], ["as of", "2026", "value"], [], *rows]), {}),
    "empty rows and columns": (
        each_table(lambda rows: [each for row in rows for each in (["", ""], ["", row[0], "", *row[1:], ""])]),
        {},
    ),
    "notes in a named column": (
        each_table(lambda rows: [[*rows[0], "notes"], *([*row, "1,5 or so\nask"] for row in rows[1:])]),
        {},
    ),
    "notes beside some rows": (
        each_table(lambda rows: [rows[0], [*rows[1], "", "check this"], *rows[2:], [""] * 12 + ["end"]]),
        {},
    ),
    "columns reversed": (each_table(lambda rows: [row[::-1] for row in rows]), {}),
    "rows reversed": (each_table(lambda rows: [rows[0], *rows[:0:-1]]), {}),
    "rows shuffled": (each_table(shuffled), {}),
}
