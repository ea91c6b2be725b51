"""A Model is a kind of business; a Case is that model with one user's data."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from ..core.errors import InputError, suggest
from ..core.problem import Problem
from .schema import Field, Labels, Number, TableSchema, Value
from .table import Table


@dataclass(frozen=True)
class Site:
    """A place that a plan may open, with the name of the variable that says so."""

    name: str
    kind: str
    variable: str


@dataclass(frozen=True)
class Model:
    """Registered in the entry-point group `mode_engine.models`.

    `check` raises InputError for what the schema cannot express; `build` may then rely on the data.
    """

    name: str
    tables: tuple[TableSchema, ...]
    settings: tuple[Field, ...]
    check: Callable[["Case"], None]
    build: Callable[["Case"], Problem]
    sites: Callable[["Case"], Iterable[Site]]
    bundled: Mapping[str, Path]


@dataclass(frozen=True)
class Case:
    """`origins` says where each setting that is not a default was given."""

    name: str
    model: Model
    tables: Mapping[str, Table]
    settings: Mapping[str, Any]
    origins: Mapping[str, str]

    def problem(self) -> Problem:
        self._check_indices()
        self.model.check(self)
        return self.model.build(self)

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
            raise InputError(f"{origin}: '{name}' holds text, so it cannot be scaled. Set it instead.")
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
        return [str(row[among.column]) for row in table.rows.values() if row[column] == value]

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
