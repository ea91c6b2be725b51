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
    """`rows` maps each key to its row number, in the order of the cells in `columns`.

    `changes` says, for a column that no longer holds the file's values, what changed it.
    """

    schema: TableSchema
    source: str
    rows: Mapping[Label, int]
    columns: Mapping[str, Sequence[Value]]
    changes: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Mapping[Any, Any]:
        """One column by its index: a label, or a tuple of labels where there are several."""
        if column not in self._by_key:
            keys = self.rows if len(self.schema.index) > 1 else self.columns[self.schema.index_names[0]]
            self._by_key[column] = dict(zip(keys, self.columns[column], strict=True))
        return self._by_key[column]

    @cached_property
    def _by_key(self) -> dict[str, dict[Any, Any]]:
        return {}

    def labels(self, column: str) -> list[str]:
        """In order of first appearance."""
        return [str(label) for label in dict.fromkeys(self.columns[column])]

    def fault(self, key: str | Label, column: str, message: str) -> InputError:
        row = self.rows[(key,) if isinstance(key, str) else key]
        change = f" after {self.changes[column]}" if column in self.changes else ""
        return InputError(f"{self.source}, row {row}, column {column}{change}: {message}")

    def expect_labels(self, column: str, valid: Sequence[str], what: str) -> None:
        known = set(valid)
        for key, label in zip(self.rows, self.columns[column], strict=True):
            if label not in known:
                raise self.fault(key, column, f"'{label}' is not {what}. {suggest(str(label), valid)}")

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
        values = []
        for key, value in zip(self.rows, self.columns[column], strict=True):
            try:
                values.append(change(value))
            except InputError as error:
                raise table.fault(key, column, str(error)) from None
        return replace(table, columns={**self.columns, column: values})


def parse_table(schema: TableSchema, sheet: Sheet) -> Table:
    fields = [*(Text(name, f"the row's {name}") for name in schema.index_names), *schema.fields]
    positions = _find_columns(fields, sheet)
    if not sheet.rows:
        raise InputError(f"{sheet.source}: the table has no rows. Fill it in ({schema.meaning}).")
    columns = {each.name: _parse_column(each, sheet, positions.get(each.name)) for each in fields}
    rows: dict[Any, int] = {}
    for number, key in zip(sheet.rows, zip(*(columns[name] for name in schema.index_names), strict=True), strict=True):
        if rows.setdefault(key, number) != number:
            raise InputError(
                f"{sheet.source}, row {number}: {_spell(schema, key)} is also in row {rows[key]}. Keep one of the two."
            )
    return Table(schema, sheet.source, rows, columns)


def _parse_column(column: Field, sheet: Sheet, position: int | None) -> list[Value]:
    texts = [""] * len(sheet.rows) if position is None else [cells[position] for cells in sheet.rows.values()]
    # Each different text once: in a large table most are repeats.
    values: dict[str, Value] = {}
    for text in dict.fromkeys(texts):
        try:
            values[text] = column.default if column.optional and not text else column.parse(text)
        except InputError as error:
            number = list(sheet.rows)[texts.index(text)]
            raise InputError(f"{sheet.source}, row {number}, column {column.name}: {error}") from None
    return [values[text] for text in texts]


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
