"""Gives each label one spelling throughout a case, where its spellings differ only in letter case and spaces."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...modeling.schema import Index, TableSchema, Text, Value
from .grid import folded

Columns = dict[str, list[Value]]


class Spelling:
    """The first table that brings a label decides. Spellings that tell two rows apart stay two labels."""

    def __init__(self, schemas: Sequence[TableSchema], tables: Mapping[str, Columns]) -> None:
        self._first: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._apart: set[tuple[str, str]] = set()
        self.warnings: list[str] = []
        present = [(schema, tables[schema.name]) for schema in schemas if schema.name in tables]
        for schema, columns in present:
            for each in _labelled(schema, columns):
                if not each.among:
                    self._learn(schema, columns, each.name)

    def of(self, kinds: Sequence[str], label: str) -> str:
        """`kinds` name the columns that may have brought the label."""
        key = folded(label)
        known = (
            self._first[kind][key] for kind in kinds if key in self._first[kind] and (kind, key) not in self._apart
        )
        return next(known, label)

    def respell(self, schema: TableSchema, columns: Columns) -> None:
        for each in _labelled(schema, columns):
            kinds = [each.among.column] if each.among else [*(each.like if isinstance(each, Index) else ()), each.name]
            spelt = {label: self.of(kinds, label) for label in set(columns[each.name]) if isinstance(label, str)}
            if any(old != new for old, new in spelt.items()):
                columns[each.name] = [spelt[label] if isinstance(label, str) else label for label in columns[each.name]]

    def _learn(self, schema: TableSchema, columns: Columns, name: str) -> None:
        keys = {label: folded(label) for label in dict.fromkeys(columns[name]) if isinstance(label, str)}
        for label, key in keys.items():
            self._first[name].setdefault(key, label)
        if name not in schema.index_names or len(set(keys.values())) == len(keys):
            return
        others = [columns[each] for each in schema.index_names if each != name and each in columns]
        seen: dict[tuple[Value, ...], Value] = {}
        for value, *rest in zip(columns[name], *others, strict=True):
            key = keys.get(str(value), "")
            if (first := seen.setdefault((key, *rest), value)) != value and (name, key) not in self._apart:
                self._apart.add((name, key))
                self.warnings.append(
                    f"the table {schema.name} has both '{first}' and '{value}', which count as two. "
                    "If they are one, keep one of them."
                )


def _labelled(schema: TableSchema, columns: Columns) -> list[Index | Text]:
    texts = [each for each in schema.fields if isinstance(each, Text)]
    return [each for each in [*schema.index, *texts] if isinstance(each, Index | Text) and each.name in columns]
