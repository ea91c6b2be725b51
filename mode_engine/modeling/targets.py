"""What a name in --set, --scale or a sweep stands for: a setting, a column, or some rows of one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..core.errors import InputError, suggest
from ..core.labels import Label
from .schema import Field, TableSchema
from .table import Table

_WITH_ROWS = re.compile(r"([^\[]+)\[(.*)\]")


@dataclass(frozen=True)
class Target:
    """`table` is None for a setting. `rows` is what stood in brackets, as in `demand[cheese,month_1]`."""

    table: str | None
    field: Field
    rows: str | None = None

    @classmethod
    def named(cls, name: str, model: str, settings: Sequence[Field], tables: Sequence[TableSchema]) -> "Target":
        name, rows = (parts[1].strip(), parts[2]) if (parts := _WITH_ROWS.fullmatch(name)) else (name, None)
        known = {f"settings.{each.name}": cls(None, each, rows) for each in settings}
        known |= {f"{table.name}.{each.name}": cls(table.name, each, rows) for table in tables for each in table.fields}
        matches = [full for full, target in known.items() if name in (full, target.field.name)]
        if len(matches) > 1:
            raise InputError(f"several tables have '{name}'. Write {' or '.join(matches)}.")
        if not matches:
            valid = known if "." in name else [target.field.name for target in known.values()]
            raise InputError(f"'{name}' is no setting or column of {model}. {suggest(name, valid)}")
        if rows is not None and not known[matches[0]].table:
            raise InputError(f"{name} is a setting, and has no rows. Leave out the brackets.")
        return known[matches[0]]

    def keys_in(self, table: Table) -> set[Label] | None:
        """Of the rows that have all the labels; None for the whole column."""
        if self.rows is None:
            return None
        valid = dict.fromkeys(label for key in table.rows for label in key)
        labels = [self.rows] if self.rows in valid else [label.strip() for label in self.rows.split(",")]
        for unknown in (label for label in labels if label not in valid):
            raise InputError(f"no row of {self.table} has the label '{unknown}'. {suggest(unknown, valid)}")
        if not (keys := {key for key in table.rows if set(labels) <= set(key)}):
            raise InputError(f"no row of {self.table} has all of {', '.join(labels)}. Name the labels of one row.")
        return keys
