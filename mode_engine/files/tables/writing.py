"""Writes a case's tables for the user to edit, with the unit and meaning of each column at hand."""

import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ...modeling.case import Model
from ...modeling.schema import Field, Number, Switch, TableSchema
from ..csv_sheet import write_csv
from ..new_files import write_new
from .reading import SETTINGS

Rows = Sequence[Sequence[object]]

_GUIDE = "README.txt"
_GUIDE_HEADER = ("table", "column or setting", "unit or values", "meaning")
_WIDEST = 70


def write_folder(model: Model, tables: Mapping[str, Rows], folder: Path) -> None:
    for schema in (SETTINGS, *model.tables):
        write_csv(folder / f"{schema.name}.csv", schema.column_names, tables[schema.name])


def write_guide(model: Model, folder: Path) -> None:
    lines = [f"A case of the model {model.name}. MODE does not read this file."]
    for table, column, unit, meaning in _guide(model):
        lines += [f"  {column}{f' ({unit})' * bool(unit)}: {meaning}"] if column else ["", f"{table}.csv: {meaning}"]
    write_new(folder / _GUIDE, "\n".join([*lines, ""]).encode())


def write_workbook(model: Model, tables: Mapping[str, Rows], path: Path) -> None:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    # Labels stay text, whatever they start with.
    with Workbook(data, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})

        def add_sheet(name: str, header: Sequence[str], rows: Rows, notes: Mapping[str, str]) -> None:
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, header, bold)
            for number, row in enumerate(rows, start=1):
                sheet.write_row(number, 0, row)
            for at, column in enumerate(header):
                sheet.set_column(at, at, 2 + min(_WIDEST, max(len(str(row[at])) for row in [header, *rows[:500]])))
                if column in notes:
                    sheet.write_comment(0, at, notes[column])
            sheet.freeze_panes(1, 0)

        for schema in (SETTINGS, *model.tables):
            notes = {each.name: "\n".join(filter(None, _described(each))) for each in schema.fields}
            add_sheet(schema.name, schema.column_names, tables[schema.name], notes)
        add_sheet("units and meanings", _GUIDE_HEADER, list(_guide(model)), {})
    write_new(path, data.getvalue())


def _guide(model: Model) -> Iterator[tuple[str, str, str, str]]:
    yield "settings", "", "", SETTINGS.meaning
    for setting in model.settings:
        unit, meaning = _described(setting)
        default = "" if setting.default is None else f"; by default {str(setting.default).lower().removesuffix('.0')}"
        yield "settings", setting.name, unit, meaning + default
    for schema in model.tables:
        yield schema.name, "", "", _meaning(schema)
        for field in schema.fields:
            yield schema.name, field.name, *_described(field)


def _meaning(schema: TableSchema) -> str:
    return f"{schema.meaning}. A row for each {' and '.join(schema.index_names)}"


def _described(field: Field) -> tuple[str, str]:
    meaning = field.meaning + " (optional)" * (field.optional and field.default is None)
    if isinstance(field, Switch):
        return "true, false", meaning
    return field.unit if isinstance(field, Number) else ", ".join(field.choices), meaning
