"""The case of a study as it was: its settings and tables, and the Problem that they gave."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...core.problem import Problem
from ...modeling.case import Case, Model
from ...modeling.schema import TableSchema
from ...modeling.table import Table
from .database import now, packed, unpacked
from .packing import digest_of, pack_problem, unpack_problem


def case_row(case: Case, problem: Problem) -> tuple[str, bytes, bytes]:
    details, arrays = pack_problem(problem)
    described = {
        "name": case.name,
        "model": case.model.name,
        "settings": dict(case.settings),
        "tables": {
            name: {"source": Path(table.source).name, "rows": list(table.rows.values()), "columns": dict(table.columns)}
            for name, table in case.tables.items()
        },
        "warnings": list(case.model.warnings(case)),
        "made": now(),
        "version": version("mode-engine"),
        "problem": details,
    }
    return digest_of(problem), packed(described), arrays


@dataclass(frozen=True)
class StoredCase:
    details: Mapping[str, Any]
    problem: Problem

    @classmethod
    def of(cls, details: bytes, arrays: bytes) -> "StoredCase":
        described = unpacked(details)
        return cls(described, unpack_problem(described.pop("problem"), arrays))

    def case(self, path: Path, models: Mapping[str, Model]) -> Case:
        """It gives the stored Problem. Only a change to it needs its model, which must then be installed."""
        name, settings = self.details["name"], self.details["settings"]
        bare = Model(
            name=self.details["model"], build=lambda _: self.problem, warnings=lambda _: self.details["warnings"]
        )
        model = models.get(bare.name)
        tables = {each.name: table for each in model.tables if (table := self._table(each))} if model else {}
        if not model or not tables or len(tables) != len(model.tables):
            return Case(name, bare, {}, settings, {}, study=path)
        settings = {each.name: each.default for each in model.settings} | settings

        def build(case: Case) -> Problem:
            return self.problem if (case.settings, case.tables) == (settings, tables) else model.build(case)

        return Case(name, replace(model, build=build), tables, settings, {}, study=path)

    def changes_in(self, case: Case) -> str:
        """A clause on how a case with another Problem differs from this one."""
        if case.model.name != self.details["model"]:
            return f"it was made for the model {self.details['model']}, and this is {case.model.name}"
        was, tables = self.details["settings"], self.details["tables"]
        changes = [
            f"{name} was {was.get(name)}, and is {new}" for name, new in case.settings.items() if was.get(name) != new
        ]
        for name, table in case.tables.items():
            before = tables.get(name, {}).get("columns", {})
            if columns := [column for column, values in table.columns.items() if list(values) != before.get(column)]:
                rows_differ = set(columns) & set(table.schema.index_names)
                changes.append(f"the table {name} differs in {'its rows' if rows_differ else ', '.join(columns)}")
        return "; ".join(changes) or "its model or its objectives differ"

    def _table(self, schema: TableSchema) -> Table | None:
        stored = self.details["tables"].get(schema.name)
        if not stored:
            return None
        defaults = {each.name: [each.default] * len(stored["rows"]) for each in schema.fields if each.optional}
        columns = defaults | stored["columns"]
        if not set(schema.column_names) <= set(columns):
            return None
        keys = zip(*(columns[name] for name in schema.index_names), strict=True)
        return Table(schema, stored["source"], dict(zip(keys, stored["rows"], strict=True)), columns)
