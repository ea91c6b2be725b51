"""The BOUNDS section of an MPS file, and the bounds that its silence stands for."""

import math
from collections.abc import Mapping, Sequence

from ...core.errors import InputError, suggest
from ...modeling.plain import LARGEST_COEFFICIENT, PlainModel, as_bound
from .source import quoted, to_number, unsupported

_WITH_A_NUMBER = ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
_WITHOUT = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf), "BV": (0.0, 1.0)}


class Bounds:
    def __init__(self, model: PlainModel, columns: Mapping[str, int]) -> None:
        self._model, self._columns = model, columns
        self._with_lower: set[int] = set()
        self._with_upper: set[int] = set()
        self._semi_continuous: dict[int, None] = {}

    def read(self, fields: list[str]) -> str:
        """Takes in a line, and returns the name of its set, which may be blank."""
        kind, rest = fields[0].upper(), fields[1:]
        if kind not in _WITH_A_NUMBER and kind not in _WITHOUT:
            raise InputError(
                f"{quoted(kind)} is no type of bound. Write one of {', '.join([*_WITH_A_NUMBER, *_WITHOUT])}."
            )
        # A type that needs no number may still be given one.
        if kind in _WITHOUT and len(rest) in (1, 2) and (rest[-1] in self._columns or rest[0] not in self._columns):
            rest.append("0")
        if len(rest) not in (2, 3) or (len(rest) == 2 and rest[0] not in self._columns and rest[1] in self._columns):
            raise InputError(f"a bound of type {kind} holds the set's name, a variable and a number. Mend it.")
        *set_name, name, text = rest
        if name not in self._columns:
            raise InputError(f"COLUMNS has no variable {quoted(name)}. {suggest(name[:100], self._columns)}")
        self._apply(kind, self._columns[name], as_bound(to_number(text)))
        return "".join(set_name)

    def _apply(self, kind: str, column: int, value: float) -> None:
        model = self._model
        given = (value if kind in ("LO", "LI", "FX") else None, None if kind in ("LO", "LI") else value)
        lower, upper = _WITHOUT.get(kind, given)
        if lower is not None:
            model.lower[column] = lower
            self._with_lower.add(column)
        if upper is not None:
            model.upper[column] = upper
            self._with_upper.add(column)
        model.integer[column] |= kind in ("BV", "LI", "UI", "SI")
        if kind in ("SC", "SI"):
            # Some tools read 0 as no upper bound.
            if not 0 < value < LARGEST_COEFFICIENT:
                raise unsupported("semi-continuous variables without an upper bound", model.column_names[column])
            self._semi_continuous[column] = None

    def finish(self) -> None:
        model = self._model
        bounded = self._with_lower | self._with_upper
        binary = [column for column, integer in enumerate(model.integer) if integer and column not in bounded]
        for column in binary:
            model.upper[column] = 1.0
        self._warn(binary, "an integer with no bound is read as 0 or 1. Give it a bound of type PL to lift that")
        negative = [column for column in sorted(self._with_upper - self._with_lower) if model.upper[column] < 0]
        for column in negative:
            model.lower[column] = -math.inf
        self._warn(negative, "a negative upper bound is read as lifting the lower bound of 0. State a lower bound")
        for column in self._semi_continuous:
            model.allow_zero(column)

    def _warn(self, columns: Sequence[int], reading: str) -> None:
        if columns:
            more = f" and {len(columns) - 1} more" if len(columns) > 1 else ""
            self._model.warnings.append(f"{quoted(self._model.column_names[columns[0]])}{more}: {reading}.")
