"""From the files of a case to its tables, with every fault that they have."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from ...core.errors import InputError, raise_all, suggest
from ...modeling.case import Case, Model
from ...modeling.consistency import label_faults
from ...modeling.schema import Field, Index, Number, TableSchema, Text, Value
from ...modeling.table import Table, cell_fault, spell_key
from .grid import MOST_ROWS, Book, Cell, as_text, folded, name_key, too_large
from .numbers import Notation
from .sequence import in_sequence
from .sheet import Sheet, find_sheet
from .spelling import Columns, Spelling

SETTINGS = TableSchema(
    "settings", "the model's name and its settings", (Index("name"),), (Text("value", "the setting's value"),)
)


def read_case(name: str, book: Book, models: Mapping[str, Model]) -> Case:
    return _Reader(book).case(name, models)


class _Reader:
    """A cell that has a fault is None from then on, so that the rest can still be checked."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._faults: list[str] = []
        self._warnings: list[str] = []
        self._remarks: list[str] = []

    def case(self, name: str, models: Mapping[str, Model]) -> Case:
        settings = find_sheet(SETTINGS, self._book.grid(SETTINGS), self._faults, self._warnings)
        model = _model_of(settings, models)
        sheets = [sheet for schema in model.tables if (sheet := self._sheet(schema))]
        self._notations = {each.source: Notation(_numeric_cells(each), each.separator) for each in [settings, *sheets]}
        parsed = {sheet.schema.name: self._columns(sheet) for sheet in sheets}
        spelling = Spelling(model.tables, parsed)
        for sheet in sheets:
            spelling.respell(sheet.schema, parsed[sheet.schema.name])
        tables = {each.schema.name: table for each in sheets if (table := self._table(each, parsed))}
        case = self._with_settings(replace(Case.of(model), name=name, tables=tables), settings, spelling)
        if self._faults:
            raise_all([*self._faults, *label_faults(tables)])
        warnings = (*self._book.warnings, *self._warnings, *spelling.warnings)
        return replace(case, doubts=warnings, remarks=tuple(self._remarks))

    def _sheet(self, schema: TableSchema) -> Sheet | None:
        try:
            sheet = find_sheet(schema, self._book.grid(schema), self._faults, self._warnings)
        except InputError as error:
            self._faults += error.faults
            return None
        if sheet.spare:
            self._remarks.append(f"{schema.name}: not read are the columns {', '.join(sheet.spare)}.")
        return sheet

    def _columns(self, sheet: Sheet) -> Columns:
        indices = [Text(each.name, f"the row's {each.name}", each.choices) for each in sheet.schema.index]
        fields = [*(each for each in indices if each.name in sheet.columns), *sheet.schema.fields]
        return {each.name: self._column(sheet, each) for each in fields}

    def _column(self, sheet: Sheet, field: Field) -> list[Value]:
        cells, parse = sheet.columns.get(field.name, [""] * len(sheet.numbers)), self._parser(sheet, field)
        # Each different cell once: in a large table most are repeats.
        values: dict[Cell, Value] = {}
        errors: dict[Cell, str] = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = field.default if field.optional and cell == "" else parse(cell)
            except InputError as error:
                values[cell], errors[cell] = None, str(error)
        places: dict[Cell, list[int]] = {cell: [] for cell in errors}
        for number, cell in zip(sheet.numbers, cells, strict=True) if errors else ():
            places.get(cell, []).append(number)
        self._faults += [cell_fault(sheet.source, places[cell], field.name, error) for cell, error in errors.items()]
        return [values[cell] for cell in cells]

    def _parser(self, sheet: Sheet, field: Field) -> Callable[[Cell], Value]:
        if isinstance(field, Number):
            notation, siblings = self._notations[sheet.source], list(self._notations.values())
            return lambda cell: field.checked(notation.value(cell, siblings))
        choices = {name_key(each): each for each in field.choices} if isinstance(field, Text) else {}
        exact = set(field.choices) if isinstance(field, Text) else set()
        return lambda cell: field.parse(
            text if (text := as_text(cell)) in exact or not choices else choices.get(name_key(text), text)
        )

    def _table(self, sheet: Sheet, parsed: Mapping[str, Columns]) -> Table | None:
        schema, columns, numbers = sheet.schema, parsed[sheet.schema.name], sheet.numbers
        omitted = {
            each.name: self._labels_for(sheet, each, parsed) for each in schema.index if each.name not in columns
        }
        if not all(omitted.values()):
            return None
        given = [name for name in schema.index_names if name in columns]
        order = self._distinct_rows(sheet, given, columns, list(omitted))
        for index in schema.index:
            if index.ordered and index.name in columns:
                order = self._in_sequence(sheet, index.name, given, columns, order)
        if len(order) * math.prod(map(len, omitted.values())) > MOST_ROWS:
            raise too_large(sheet.source, f"{MOST_ROWS:,} rows once repeated for each {' and '.join(omitted)}")
        repeats = list(product(*omitted.values()))
        if omitted or order != list(range(len(numbers))):
            picked = [row for row in order for _ in repeats]
            numbers = [numbers[row] for row in picked]
            columns = {name: [values[row] for row in picked] for name, values in columns.items()}
            columns |= {name: [each[at] for each in repeats] * len(order) for at, name in enumerate(omitted)}
        keys: Any = zip(*(columns[name] for name in schema.index_names), strict=True)
        return Table(schema, sheet.source, dict(zip(keys, numbers, strict=True)), columns)

    def _distinct_rows(self, sheet: Sheet, given: list[str], columns: Columns, omitted: list[str]) -> list[int]:
        """The positions of the rows that have their labels, without those that come twice."""
        firsts: dict[Any, int] = {}
        keys = zip(*(columns[name] for name in given), strict=True) if given else [()] * len(sheet.numbers)
        doubled = []
        for row, key in enumerate(keys):
            if None not in key and firsts.setdefault(key, row) != row:
                doubled.append((row, key))
        for row, key in doubled[:1] if omitted else doubled:
            twice = f"{spell_key(given, key) or 'a value'} is also in row {sheet.numbers[firsts[key]]}."
            mend = f"The column '{omitted[0]}' is missing. Add it, or keep" if omitted else "Keep"
            self._faults.append(f"{sheet.source}, row {sheet.numbers[row]}: {twice} {mend} one of the two.")
        return list(firsts.values())

    def _in_sequence(self, sheet: Sheet, name: str, given: list[str], columns: Columns, rows: list[int]) -> list[int]:
        labels = [str(columns[name][row]) for row in rows]
        groups = [tuple(columns[other][row] for other in given if other != name) for row in rows]
        order, doubtful = in_sequence(labels, groups)
        if doubtful:
            self._warnings.append(
                f"{sheet.source}: the rows are not in the order of their {name}. It is taken to be {', '.join(order)}. "
                "If that is wrong, number the labels in their order."
            )
        if order == list(dict.fromkeys(labels)):
            return rows
        return sorted(rows, key=lambda row: order.index(str(columns[name][row])))

    def _labels_for(self, sheet: Sheet, index: Index, parsed: Mapping[str, Columns]) -> list[Value]:
        """Those over which a table is repeated that has no such column. Empty, with a fault, if it cannot be."""
        among, schema = index.among, sheet.schema
        missing = f"{sheet.source}: the column '{index.name}' is missing."
        if among and among.table not in parsed:
            return []
        if among and among.column in parsed[among.table]:
            home = parsed[among.table]
            kinds = home[among.where[0]] if among.where else None
            cells = [
                each
                for row, each in enumerate(home[among.column])
                if not kinds or not among.where or kinds[row] == among.where[1]
            ]
        else:
            # A table that brings labels can take them from the others, unless it is their only list.
            homes = [each[index.name] for each in parsed.values() if index.name in each and len(schema.index) > 1]
            cells = homes[0] if homes else []
        if not (labels := [each for each in dict.fromkeys(cells) if each is not None]):
            self._faults.append(f"{missing} Add it: one row must name the columns {', '.join(schema.column_names)}.")
            return []
        known = {folded(str(each)) for each in labels}
        for header, spare in sheet.spare.items():
            if {folded(as_text(cell)) for cell in spare} <= known:
                self._faults.append(f"{missing} If '{header}' is meant, rename it.")
                return []
        self._remarks.append(f"{schema.name}: each row holds for every {index.name}.")
        return list(labels)

    def _with_settings(self, case: Case, sheet: Sheet, spelling: Spelling) -> Case:
        fields = {name_key(each.name): each for each in case.model.settings}
        rows: dict[str, int] = {}
        for number, name, cell in zip(sheet.numbers, sheet.columns["name"], sheet.columns["value"], strict=True):
            place, key = f"{sheet.source}, row {number}", name_key(as_text(name))
            if rows.setdefault(key, number) != number:
                self._faults.append(f"{place}: name '{name}' is also in row {rows[key]}. Keep one of the two.")
            elif field := fields.get(key):
                origin = f"{place}, setting {field.name}"
                try:
                    value = self._parser(sheet, field)(cell)
                except InputError as error:
                    self._faults.append(f"{origin}: {error}")
                    continue
                value = spelling.of([field.name], value) if isinstance(value, str) else value
                case = replace(
                    case, settings={**case.settings, field.name: value}, origins={**case.origins, field.name: origin}
                )
            elif key != "model":
                valid = ["model", *(each.name for each in case.model.settings)]
                self._faults.append(
                    f"{place}, column name: '{name}' is not a setting of {case.model.name}. {suggest(str(name), valid)}"
                )
        return case


def _model_of(settings: Sheet, models: Mapping[str, Model]) -> Model:
    rows = zip(settings.numbers, settings.columns.get("name", ()), settings.columns["value"], strict=False)
    for number, name, value in rows:
        if name_key(as_text(name)) == "model" and (text := as_text(value)):
            if model := models.get(text) or {folded(key): each for key, each in models.items()}.get(folded(text)):
                return model
            raise InputError(
                f"{settings.source}, row {number}, column value: there is no model '{text}'. {suggest(text, models)}"
            )
    raise InputError(f"{settings.source}: no model is named. Add a row with the name model, and a value such as dairy.")


def _numeric_cells(sheet: Sheet) -> Sequence[Cell]:
    names = [each.name for each in sheet.schema.fields if isinstance(each, Number) or sheet.schema is SETTINGS]
    return ["", *(cell for name in names for cell in sheet.columns.get(name, ()))]
