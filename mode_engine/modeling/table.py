"""A table of a case, parsed against its schema. Each row remembers where it came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from ..core.errors import InputError, suggest
from ..core.labels import Label
from .schema import Field, TableSchema, Text, Value

_NEARLY = 0.8


@dataclass(frozen=True)
class Sheet:
    """A table as text. `rows` maps the row numbers that a spreadsheet would show to the cells."""

    source: str
    header: Sequence[str]
    rows: Mapping[int, Sequence[str]]


@dataclass(frozen=True)
class Table:
    """`changes` says, for a column that no longer holds the file's values, what changed it."""

    schema: TableSchema
    source: str
    rows: Mapping[Label, Mapping[str, Value]]
    row_numbers: Mapping[Label, int]
    changes: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Mapping[Any, Any]:
        """One column by its index: a label, or a tuple of labels where there are several."""
        if column not in self._columns:
            self._columns[column] = {(key if len(key) > 1 else key[0]): row[column] for key, row in self.rows.items()}
        return self._columns[column]

    @cached_property
    def _columns(self) -> dict[str, dict[Any, Any]]:
        return {}

    def labels(self, column: str) -> list[str]:
        """In order of first appearance."""
        return list(dict.fromkeys(str(row[column]) for row in self.rows.values()))

    def fault(self, key: str | Label, column: str, message: str) -> InputError:
        row = self.row_numbers[(key,) if isinstance(key, str) else key]
        change = f" after {self.changes[column]}" if column in self.changes else ""
        return InputError(f"{self.source}, row {row}, column {column}{change}: {message}")

    def expect_labels(self, column: str, valid: Sequence[str], what: str) -> None:
        known = set(valid)
        for key, row in self.rows.items():
            if (label := str(row[column])) not in known:
                raise self.fault(key, column, f"'{label}' is not {what}. {suggest(label, valid)}")

    def expect_rows(self, keys: Iterable[Label]) -> None:
        for key in keys:
            if key not in self.rows:
                raise self._missing(key)

    def _missing(self, key: Label) -> InputError:
        """A label that stands in one row alone, and is nearly another, is the likely cause."""
        missing = f"there is no row for {_spell(self.schema, key)}."
        for position, column in enumerate(self.schema.index_names):
            uses = Counter(other[position] for other in self.rows)
            common = [label for label, count in uses.items() if count > 1]
            for other in self.rows:
                if uses[label := other[position]] == 1 and get_close_matches(label, common, cutoff=_NEARLY):
                    hint = f"'{label}' stands in no other row, and {missing} {suggest(label, common)}"
                    return self.fault(other, column, hint)
        return InputError(f"{self.source}: {missing} Add one.")

    def changed(self, column: str, change: Callable[[Value], Value], origin: str) -> "Table":
        table = replace(self, changes={**self.changes, column: origin})
        rows = {}
        for key, row in self.rows.items():
            try:
                rows[key] = {**row, column: change(row[column])}
            except InputError as error:
                raise table.fault(key, column, str(error)) from None
        return replace(table, rows=rows)


def parse_table(schema: TableSchema, sheet: Sheet) -> Table:
    fields = [*(Text(name, f"the row's {name}") for name in schema.index_names), *schema.fields]
    positions = _find_columns(fields, sheet)
    if not sheet.rows:
        raise InputError(f"{sheet.source}: the table has no rows. Fill it in ({schema.meaning}).")
    rows: dict[Label, dict[str, Value]] = {}
    row_numbers: dict[Label, int] = {}
    for number, cells in sheet.rows.items():
        row: dict[str, Value] = {}
        for each in fields:
            text = cells[positions[each.name]] if each.name in positions else ""
            try:
                row[each.name] = each.default if each.optional and not text else each.parse(text)
            except InputError as error:
                raise InputError(f"{sheet.source}, row {number}, column {each.name}: {error}") from None
        key = tuple(str(row[name]) for name in schema.index_names)
        if key in rows:
            raise InputError(
                f"{sheet.source}, row {number}: {_spell(schema, key)} is also in row {row_numbers[key]}. "
                "Keep one of the two."
            )
        rows[key], row_numbers[key] = row, number
    return Table(schema, sheet.source, rows, row_numbers)


def _find_columns(fields: Sequence[Field], sheet: Sheet) -> dict[str, int]:
    header = [name.casefold() for name in sheet.header]
    others = [name for name in header if name not in {each.name for each in fields}]
    for each in fields:
        if header.count(each.name) > 1:
            raise InputError(f"{sheet.source}: there are two columns '{each.name}'. Keep one of the two.")
        if each.name in header:
            continue
        missing = f"{sheet.source}: the column '{each.name}' is missing."
        if misspelt := get_close_matches(each.name, others, n=1, cutoff=_NEARLY):
            raise InputError(f"{missing} If '{sheet.header[header.index(misspelt[0])]}' is meant, rename it.")
        if not each.optional:
            needed = ", ".join(other.name for other in fields if not other.optional)
            raise InputError(f"{missing} Add it: the first row must name the columns {needed}.")
    return {each.name: header.index(each.name) for each in fields if each.name in header}


def _spell(schema: TableSchema, key: Label) -> str:
    return ", ".join(f"{name} '{label}'" for name, label in zip(schema.index_names, key, strict=True))
