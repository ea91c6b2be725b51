"""A Model is a kind of business; a Case is that model with one user's data."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError, located, raise_all
from ..core.labels import Label
from ..core.problem import Problem
from ..core.rules import Rule
from ..core.sharing import make_shareable
from ..solving.subproblem import Heuristic
from .consistency import label_faults
from .drawing import Generated
from .plan_view import Flows, Outcomes, PlanView
from .schema import Field, Number, TableSchema, Value
from .table import Table
from .targets import Target
from .uncertainty import Uncertainty


@dataclass(frozen=True)
class Bundled:
    """A case that comes with a model: the folder of its tables, and a line for the list of cases."""

    folder: Path
    summary: str


@dataclass(frozen=True, kw_only=True)
class Model:
    """Registered in the entry-point group `mode_engine.models`.

    `check` raises InputError for what the schema cannot express; `build` may then rely on the data.
    `warnings` gives a line for each thing that the user of a case must know.
    `generate` (private) takes a size, from 1 to `largest_size`, and a seed, and gives a feasible case.
    `rule` (private) words a row, by its family and label, for a case that has no plan.
    `heuristics` (private) are its own, by the names that `solve --heuristic` takes.
    `flows` and `outcomes` (private) give a plan's network, and its values by scenario.
    `uncertainty` (private) is that of a stress test, with every half-width multiplied by the given factor.
    """

    name: str
    build: Callable[["Case"], Problem]
    tables: tuple[TableSchema, ...] = ()
    settings: tuple[Field, ...] = ()
    bundled: Mapping[str, Bundled] = field(default_factory=dict)
    check: Callable[["Case"], None] = lambda case: None
    warnings: Callable[["Case"], Iterable[str]] = lambda case: ()
    generate: Callable[[int, int], Generated] | None = None
    largest_size: int = 0
    rule: Callable[["Case", str, Label], Rule | None] = lambda case, family, label: None
    heuristics: Mapping[str, Heuristic] = field(default_factory=dict)
    flows: Callable[["Case", PlanView], Flows | None] = lambda case, plan: None
    outcomes: Callable[["Case", PlanView], Outcomes] = lambda case, plan: {}
    uncertainty: Callable[["Case", float], Uncertainty] | None = None


@dataclass(frozen=True)
class Case:
    """`origins` says where each setting that is not a default was given.

    `doubts` are warnings about how its files were read, and `remarks` say what else `check` tells of that.
    `study` is the file that it was taken from, if that is one.
    """

    name: str
    model: Model
    tables: Mapping[str, Table]
    settings: Mapping[str, Any]
    origins: Mapping[str, str]
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    study: Path | None = None

    def __post_init__(self) -> None:
        make_shareable(self)

    @classmethod
    def of(cls, model: Model) -> "Case":
        """Of a model that has no tables, with its default settings."""
        return cls(model.name, model, {}, {setting.name: setting.default for setting in model.settings}, {})

    def __repr__(self) -> str:
        return f"<Case {self.name}>"

    def problem(self) -> Problem:
        self.check()
        problem = self.model.build(self)
        if not isinstance(problem, Problem):
            raise InputError(f"{self.model.name}: its build gives no Problem. Return from_mip(model, objectives).")
        return problem

    def check(self) -> None:
        missing = [
            f"{self.name}: the setting {setting.name} is missing ({setting.meaning}). Add it to the table settings."
            for setting in self.model.settings
            if self.settings[setting.name] is None and not setting.optional
        ]
        raise_all([*missing, *label_faults(self.tables)])
        self.model.check(self)

    def warnings(self) -> list[str]:
        return [*self.doubts, *self.model.warnings(self)]

    def __getitem__(self, column: str) -> Mapping[Any, Any]:
        return self.table_of(column)[column]

    def table_of(self, column: str) -> Table:
        """For a column whose name only one table has."""
        tables = self._tables_by_column.get(column, [])
        if len(tables) != 1:
            raise InputError(
                f"{self.model.name}: {len(tables)} of its tables have a column '{column}'. "
                "Declare the column in one table, or write case.tables[TABLE][COLUMN]."
            )
        return tables[0]

    def labels(self, index: str) -> list[str]:
        """The labels of an index, from the table that brings them."""
        return next(table for table in self.tables.values() if table.schema.brings(index)).labels(index)

    def keys(self, *indices: str) -> list[Label]:
        """Every combination of the labels of two or more indices."""
        return list(product(*map(self.labels, indices)))

    def fault(self, key: str | Label, column: str, message: str) -> InputError:
        return self.table_of(column).fault(key, column, message)

    @cached_property
    def _tables_by_column(self) -> Mapping[str, list[Table]]:
        tables = defaultdict(list)
        for table in self.tables.values():
            for entry in table.schema.fields:
                tables[entry.name].append(table)
        return tables

    def setting_fault(self, name: str, message: str) -> InputError:
        return InputError(f"{self.origins.get(name, f'the default of the setting {name}')}: {message}")

    def array(self, column: str) -> Floats:
        """With an axis for each index of its table."""
        table = self.table_of(column)
        return self.dense(dict(zip(table.rows, table.columns[column], strict=True)), *table.schema.index_names)

    def dense(self, values: Mapping[Label, Any], *indices: str) -> Floats:
        """A key that is missing counts as 0."""
        positions = [{label: at for at, label in enumerate(self.labels(index))} for index in indices]
        array = np.zeros([len(each) for each in positions])
        for key, value in values.items():
            array[tuple(map(dict.__getitem__, positions, key))] = value
        return array

    def with_value(self, name: str, text: str, origin: str) -> "Case":
        """Sets a setting, or the rows of a column. `origin` names the request in messages."""
        target = self._target(name, origin)
        with located(origin):
            value = target.field.parse(text)
        return self._changed(target, lambda _: value, origin)

    def with_factor(self, name: str, factor: float, origin: str) -> "Case":
        return self._with_numbers(name, origin, lambda field, old: field.checked(old * factor))

    def with_noise(self, name: str, width: float, generator: np.random.Generator, origin: str = "a draw") -> "Case":
        """Each value is drawn evenly within that share of itself, and kept among the valid ones."""

        def drawn(field: Number, old: float) -> float:
            value = min(max(old * (1 + width * generator.uniform(-1, 1)), field.low), field.high)
            return float(round(value)) if field.whole else value

        return self._with_numbers(name, origin, drawn)

    def with_settings(self, **settings: Value) -> "Case":
        return replace(self, settings={**self.settings, **settings})

    def _with_numbers(self, name: str, origin: str, change: Callable[[Number, float], float]) -> "Case":
        target = self._target(name, origin)
        if not isinstance(number := target.field, Number):
            raise InputError(f"{origin}: '{name}' holds no number, so it cannot be scaled. Set it instead.")
        return self._changed(target, lambda old: change(number, old) if isinstance(old, float) else old, origin)

    def _changed(self, target: Target, change: Callable[[Value], Value], origin: str) -> "Case":
        name = target.field.name
        if target.table:
            table = self.tables[target.table]
            with located(origin):
                keys = target.keys_in(table)
            return replace(self, tables={**self.tables, target.table: table.changed(name, change, origin, keys)})
        with located(origin):
            settings = {**self.settings, name: change(self.settings[name])}
        return replace(self, settings=settings, origins={**self.origins, name: origin})

    def _target(self, name: str, origin: str) -> Target:
        model = self.model
        if not model.settings and not model.tables:
            mend = "Give the model's own file as the case" if self.study else "Change the model itself"
            raise InputError(f"{origin}: {self.name} has no settings and no tables. {mend}.")
        with located(origin):
            return Target.named(name, model.name, model.settings, model.tables)
