"""Writes a case's tables for the user to edit, with the unit and meaning of each column at hand."""

import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ...modeling.case import Model
from ...modeling.schema import Field, Number, Switch, TableSchema
from ..csv_sheet import write_csv
from ..new_files import write_new
from ..sheets import add_sheet, new_workbook
from .reading import SETTINGS

Rows = Sequence[Sequence[object]]

_GUIDE = "README.txt"
_GUIDE_HEADER = ("table", "column or setting", "unit or values", "meaning")


def write_folder(model: Model, tables: Mapping[str, Rows], folder: Path) -> None:
    for schema in (SETTINGS, *model.tables):
        write_csv(folder / f"{schema.name}.csv", schema.column_names, tables[schema.name])


def write_guide(model: Model, folder: Path) -> None:
    lines = [f"A case of the model {model.name}. MODE does not read this file."]
    for table, column, unit, meaning in _guide(model):
        lines += [f"  {column}{f' ({unit})' * bool(unit)}: {meaning}"] if column else ["", f"{table}.csv: {meaning}"]
    write_new(folder / _GUIDE, "\n".join([*lines, ""]).encode())


def write_workbook(model: Model, tables: Mapping[str, Rows], path: Path) -> None:
    with new_workbook(data := io.BytesIO()) as book:
        for schema in (SETTINGS, *model.tables):
            notes = {each.name: "\n".join(filter(None, _described(each))) for each in schema.fields}
            add_sheet(book, schema.name, schema.column_names, tables[schema.name], notes)
        add_sheet(book, "units and meanings", _GUIDE_HEADER, list(_guide(model)))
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
