"""A Model is a kind of business; a Case is that model with one user's data."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from ..core.errors import InputError, suggest
from ..core.labels import Label
from ..core.problem import Problem
from .drawing import Generated
from .schema import Field, Index, Labels, Number, TableSchema, Value
from .table import Table


@dataclass(frozen=True)
class Bundled:
    folder: Path
    summary: str


@dataclass(frozen=True)
class Model:
    """Registered in the entry-point group `mode_engine.models`.

    `check` raises InputError for what the schema cannot express; `build` may then rely on the data.
    `warnings` gives a line for each thing that the user of a case must know.
    `generate` takes a size, from 1 to `largest_size`, and a seed, and gives a feasible case.
    """

    name: str
    tables: tuple[TableSchema, ...]
    settings: tuple[Field, ...]
    check: Callable[["Case"], None]
    build: Callable[["Case"], Problem]
    generate: Callable[[int, int], Generated]
    largest_size: int
    bundled: Mapping[str, Bundled]
    warnings: Callable[["Case"], Iterable[str]] = lambda case: ()


@dataclass(frozen=True)
class Case:
    """`origins` says where each setting that is not a default was given."""

    name: str
    model: Model
    tables: Mapping[str, Table]
    settings: Mapping[str, Any]
    origins: Mapping[str, str]

    def problem(self) -> Problem:
        self.check()
        return self.model.build(self)

    def check(self) -> None:
        for setting in self.model.settings:
            if self.settings[setting.name] is None and not setting.optional:
                raise InputError(
                    f"{self.name}: the setting {setting.name} is missing ({setting.meaning}). Add it to settings.csv."
                )
        self._check_indices()
        self.model.check(self)

    def __getitem__(self, column: str) -> Mapping[Any, Any]:
        return self.table_of(column)[column]

    def table_of(self, column: str) -> Table:
        """For a column whose name only one table has."""
        (table,) = self._tables_by_column[column]
        return table

    def labels(self, index: str) -> list[str]:
        """The labels of an index, from the table that brings them."""
        return next(table for table in self.tables.values() if Index(index) in table.schema.index).labels(index)

    def keys(self, *indices: str) -> list[Label]:
        """Every combination of the labels of two or more indices."""
        return list(product(*map(self.labels, indices)))

    def fault(self, key: str | Label, column: str, message: str) -> InputError:
        return self.table_of(column).fault(key, column, message)

    @cached_property
    def _tables_by_column(self) -> Mapping[str, list[Table]]:
        tables = defaultdict(list)
        for table in self.tables.values():
            for field in table.schema.fields:
                tables[field.name].append(table)
        return tables

    def setting_fault(self, name: str, message: str) -> InputError:
        return InputError(f"{self.origins.get(name, f'the default of the setting {name}')}: {message}")

    def with_value(self, name: str, text: str, origin: str) -> "Case":
        """Sets a setting, or every row of a column. `origin` names the request in messages."""
        table, field = self._find(name, origin)
        try:
            value = field.parse(text)
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        return self._changed(table, field, lambda _: value, origin)

    def with_factor(self, name: str, factor: float, origin: str) -> "Case":
        table, field = self._find(name, origin)
        if not isinstance(field, Number):
            raise InputError(f"{origin}: '{name}' holds no number, so it cannot be scaled. Set it instead.")
        return self._changed(
            table, field, lambda old: field.checked(old * factor) if isinstance(old, float) else old, origin
        )

    def _changed(self, table: str | None, field: Field, change: Callable[[Value], Value], origin: str) -> "Case":
        if table:
            changed = self.tables[table].changed(field.name, change, origin)
            return replace(self, tables={**self.tables, table: changed})
        try:
            settings = {**self.settings, field.name: change(self.settings[field.name])}
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        return replace(self, settings=settings, origins={**self.origins, field.name: origin})

    def _find(self, name: str, origin: str) -> tuple[str | None, Field]:
        """The table (None for the settings) and the field that a name stands for."""
        known: dict[str, tuple[str | None, Field]] = {
            f"settings.{field.name}": (None, field) for field in self.model.settings
        }
        for table in self.model.tables:
            known |= {f"{table.name}.{field.name}": (table.name, field) for field in table.fields}
        matches = [full for full, (_, field) in known.items() if name in (full, field.name)]
        if len(matches) > 1:
            raise InputError(f"{origin}: several tables have '{name}'. Write {' or '.join(matches)}.")
        if not matches:
            valid = known if "." in name else [field.name for _, field in known.values()]
            raise InputError(f"{origin}: '{name}' is no setting or column of {self.model.name}. {suggest(name, valid)}")
        return known[matches[0]]

    def _labels(self, among: Labels) -> list[str]:
        table = self.tables[among.table]
        if not among.where:
            return table.labels(among.column)
        column, value = among.where
        return [
            str(label)
            for label, its in zip(table.columns[among.column], table.columns[column], strict=True)
            if its == value
        ]

    def _check_indices(self) -> None:
        for table in self.tables.values():
            for index in table.schema.index:
                if among := index.among:
                    kind = among.where[1] if among.where else among.column
                    source = Path(self.tables[among.table].source).name
                    table.expect_labels(index.name, self._labels(among), f"a {kind} of {source}")
        for table in self.tables.values():
            if table.schema.complete:
                sets = [self._labels(i.among) if i.among else table.labels(i.name) for i in table.schema.index]
                table.expect_rows(product(*sets))
