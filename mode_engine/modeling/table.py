"""A table of a case, parsed against its schema. Each row remembers where it came from."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import Any

from ..core.errors import NEARLY, InputError, raise_all, suggest
from ..core.labels import Label
from ..core.sharing import make_shareable
from .schema import TableSchema, Value

_MOST_ROWS_LISTED = 5
# Each costs a search for the nearest valid name.
_MOST_UNKNOWN = 50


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

    def __post_init__(self) -> None:
        make_shareable(self)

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
        return InputError(self._fault([self.rows[(key,) if isinstance(key, str) else key]], column, message))

    def expect_labels(self, column: str, valid: Sequence[str], what: str) -> None:
        raise_all(self.with_known_labels(column, valid, what)[1])

    def expect_rows(self, keys: Iterable[Label]) -> None:
        keys = list(keys)
        if missing := self.missing_rows(keys, len(keys)):
            raise_all(self.without_strays(self.schema.index_names)[1] or missing)

    def with_known_labels(self, column: str, valid: Sequence[str], what: str) -> tuple["Table", list[str]]:
        """With each unknown label replaced by the nearest valid one, and a fault for each."""
        known, unknown = {*valid, None}, defaultdict(list)
        for key, label in zip(self.rows, self.columns[column], strict=True):
            if label not in known:
                unknown[str(label)].append(key)
        faults, candidates = [], {}
        for label, keys in islice(unknown.items(), _MOST_UNKNOWN):
            fitting = self._without_row(column, valid, keys[0])
            mend = suggest(label, fitting) if fitting else "Add it as one, or remove the row."
            faults.append(self._fault([self.rows[key] for key in keys], column, f"'{label}' is not {what}. {mend}"))
            candidates[label] = fitting if len(fitting) == 1 else get_close_matches(label, fitting, _MOST_UNKNOWN)
        if more := len(unknown) - len(candidates):
            faults.append(f"{self.source}, column {column}: {more} more labels are not {what}.")
        return self._relabelled(column, candidates), faults

    def _without_row(self, column: str, labels: Sequence[str], key: Label) -> Sequence[str]:
        """Those that could stand in that row and double no other. After a renaming, that is the new name alone."""
        if column not in self.schema.index_names:
            return labels
        at = self.schema.index_names.index(column)
        return [label for label in labels if (*key[:at], label, *key[at + 1 :]) not in self.rows]

    def without_strays(self, columns: Sequence[str]) -> tuple["Table", list[str]]:
        """The same, for labels that stand in one row alone and are nearly one that stands in several."""
        table, faults = self, []
        for column in columns:
            uses = Counter(map(str, table.columns[column]))
            common = [label for label, count in uses.items() if count > 1]
            lonely = islice((label for label, count in uses.items() if count == 1 and common), _MOST_UNKNOWN)
            strays = {each: near for each in lonely if (near := get_close_matches(each, common, cutoff=NEARLY))}
            for stray, near in strays.items():
                number = list(table.rows.values())[table.columns[column].index(stray)]
                faults.append(
                    self._fault([number], column, f"'{stray}' stands in no other row. Did you mean '{near[0]}'?")
                )
            table = table._relabelled(column, strays)
        return table, faults

    def missing_rows(self, keys: Iterable[Label], count: int) -> list[str]:
        """The first few of `count` keys that have no row."""
        missing = list(islice((key for key in keys if key not in self.rows), _MOST_ROWS_LISTED + 1))
        spelt = (spell_key(self.schema.index_names, key) for key in missing[:_MOST_ROWS_LISTED])
        faults = [f"{self.source}: there is no row for {key}. Add one." for key in spelt]
        if len(missing) > _MOST_ROWS_LISTED:
            faults.append(f"{self.source}: more rows are missing. It has {len(self.rows):,}, and needs {count:,}.")
        return faults

    def _fault(self, numbers: Sequence[int], column: str, message: str) -> str:
        change = f" after {self.changes[column]}" if column in self.changes else ""
        return cell_fault(self.source, numbers, column + change, message)

    def _relabelled(self, column: str, candidates: Mapping[str, Sequence[str]]) -> "Table":
        """Each such label becomes the first of its candidates that doubles no row."""
        if not candidates or column not in self.schema.index_names:
            return self
        at, rows = self.schema.index_names.index(column), {}
        for key, number in self.rows.items():
            others = ((*key[:at], label, *key[at + 1 :]) for label in candidates.get(key[at], ()))
            rows[next((other for other in others if other not in self.rows and other not in rows), key)] = number
        return replace(self, rows=rows, columns={**self.columns, column: [key[at] for key in rows]})

    def changed(
        self, column: str, change: Callable[[Value], Value], origin: str, keys: Collection[Label] | None = None
    ) -> "Table":
        table = replace(self, changes={**self.changes, column: origin})
        values = []
        for key, value in zip(self.rows, self.columns[column], strict=True):
            try:
                values.append(change(value) if keys is None or key in keys else value)
            except InputError as error:
                raise table.fault(key, column, str(error)) from None
        return replace(table, columns={**self.columns, column: values})


def spell_key(names: Sequence[str], key: Sequence[object]) -> str:
    return ", ".join(f"{name} '{label}'" for name, label in zip(names, key, strict=True))


def cell_fault(source: str, numbers: Sequence[int], column: str, message: str) -> str:
    """One line for all the rows that have the same fault."""
    first, *others = dict.fromkeys(numbers)
    more = f" and {len(others) - _MOST_ROWS_LISTED} more" if len(others) > _MOST_ROWS_LISTED else ""
    also = f" Also in row{'s' * (len(others) > 1)} {', '.join(map(str, others[:_MOST_ROWS_LISTED]))}{more}." * bool(
        others
    )
    return f"{source}, row {first}, column {column}: {message}{also}"
