"""Random data for generated cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats
from .schema import TableSchema


def numbered(name: str, count: int) -> list[str]:
    return [f"{name}_{number}" for number in range(1, count + 1)]


@dataclass
class Draft:
    """A case being generated. A column is an array with one axis for each of its table's indices."""

    labels: Mapping[str, Sequence[str]]
    random: np.random.Generator
    settings: dict[str, float | str] = field(default_factory=dict)
    columns: dict[str, Floats] = field(default_factory=dict)

    def draw(self, schema: TableSchema, ranges: Mapping[str, tuple[float, float, int]]) -> None:
        """Uniform draws for those of the table's columns that have a range: low, high and decimals."""
        for each in schema.fields:
            if each.name in ranges:
                low, high, decimals = ranges[each.name]
                self.columns[each.name] = self.uniform(low, high, *schema.index_names).round(decimals)

    def uniform(self, low: ArrayLike, high: ArrayLike, *indices: str) -> Floats:
        shape = [len(self.labels[index]) for index in indices]
        return np.asarray(self.random.uniform(np.asarray(low, dtype=float), np.asarray(high, dtype=float), shape))

    def generated(self, schemas: Sequence[TableSchema]) -> "Generated":
        """Every table, complete over its indices."""
        tables = {}
        for schema in schemas:
            sets = [self.labels[index] for index in schema.index_names]
            shape = [len(labels) for labels in sets]
            values = [np.broadcast_to(self.columns[each.name], shape).ravel().tolist() for each in schema.fields]
            tables[schema.name] = [(*key, *row) for key, *row in zip(product(*sets), *values, strict=True)]
        return Generated(self.settings, tables)


@dataclass(frozen=True)
class Generated:
    """Each table's rows hold its indices and then its fields, in the schema's order."""

    settings: Mapping[str, float | str]
    tables: Mapping[str, Sequence[Sequence[float | str]]]
