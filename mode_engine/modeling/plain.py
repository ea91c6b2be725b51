"""A model that comes as plain rows and columns, from a file or a `mip.Model`, and the Problem made of it."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array

from ..core import tolerances
from ..core.arrays import Flags, Floats
from ..core.errors import InfeasibleError, InputError
from ..core.labels import families_of
from ..core.problem import Objective, Problem, Sense

# The solvers take a bound of this size for infinite, and refuse a coefficient of that.
_INFINITE = 1e20
LARGEST_COEFFICIENT = 1e15


@dataclass
class PlainObjective:
    name: str
    sense: Sense = "min"
    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    unit: str = ""


def as_bound(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= _INFINITE else value


def as_coefficient(value: float) -> float:
    if not abs(value) < LARGEST_COEFFICIENT:
        raise InputError(
            f"no solver can work with the coefficient {value:g}. Use a number below {LARGEST_COEFFICIENT:g} in size."
        )
    return value


class PlainModel:
    """Lists with an entry for each column or row, which a reader fills in."""

    def __init__(self) -> None:
        self.column_names: list[str] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.objectives: list[PlainObjective] = []
        self.warnings: list[str] = []
        self._rows, self._columns, self._factors = array("q"), array("q"), array("d")

    def add_column(self, name: str, lower: float = 0.0, upper: float = math.inf, integer: bool = False) -> int:
        self.column_names.append(name)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return len(self.lower) - 1

    def add_row(self, name: str, lower: float, upper: float, terms: Mapping[int, float]) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        row = len(self.row_lower) - 1
        for column, factor in terms.items():
            self.add_entry(row, column, factor)
        return row

    def add_entry(self, row: int, column: int, factor: float) -> None:
        self._rows.append(row)
        self._columns.append(column)
        self._factors.append(factor)

    def allow_zero(self, column: int) -> None:
        """Makes a column semi-continuous: 0, or within its bounds. A new binary says which."""
        name, lower, upper = self.column_names[column], self.lower[column], self.upper[column]
        if lower <= 0 <= upper:
            return
        if max(abs(lower), abs(upper)) >= LARGEST_COEFFICIENT:
            raise InputError(f"the semi-continuous variable '{name}' is supported only with finite bounds. Add them.")
        used = self.add_column(f"{name}_used", 0.0, 1.0, integer=True)
        self.add_row(f"{name}_at_least", 0.0, math.inf, {column: 1.0, used: -lower})
        self.add_row(f"{name}_at_most", -math.inf, 0.0, {column: 1.0, used: -upper})
        self.lower[column], self.upper[column] = min(lower, 0.0), max(upper, 0.0)

    def problem(self, design: Iterable[int] | None = None) -> Problem:
        """By default the binaries are the design."""
        if not self.lower:
            raise InputError("the model has no variable. Check that it is complete.")
        integer, width = np.array(self.integer, dtype=bool), len(self.lower)
        lower, upper = _whole_bounds(np.array(self.lower, dtype=float), np.array(self.upper, dtype=float), integer)
        row_lower, row_upper = np.array(self.row_lower, dtype=float), np.array(self.row_upper, dtype=float)
        _check_room(self.column_names, lower, upper, self.lower, self.upper)
        _check_room(self.row_names, row_lower, row_upper, self.row_lower, self.row_upper)
        entries = (np.array(self._factors), (np.array(self._rows), np.array(self._columns)))
        matrix = coo_array(entries, (len(row_lower), width)).tocsr()
        matrix.eliminate_zeros()
        binary = integer & (lower >= 0) & (upper <= 1)
        return Problem(
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            integer=integer,
            objectives=tuple(_dense(objective, width) for objective in self.objectives),
            variables=families_of(self.column_names),
            constraints=families_of(self.row_names),
            design=binary if design is None else np.isin(np.arange(width), list(design)),
            envelope_rows=np.zeros(0, dtype=np.intp),
            envelope_columns=np.zeros(0, dtype=np.intp),
        )


def _dense(objective: PlainObjective, width: int) -> Objective:
    coefficients = np.zeros(width)
    coefficients[list(objective.terms)] = list(objective.terms.values())
    return Objective(objective.name, objective.sense, coefficients, objective.constant, objective.unit)


def _whole_bounds(lower: Floats, upper: Floats, integer: Flags) -> tuple[Floats, Floats]:
    """HiGHS can miss plans where an integer has a fractional bound."""
    noise = tolerances.ROUNDOFF
    return np.where(integer, np.ceil(lower - noise) + 0.0, lower), np.where(integer, np.floor(upper + noise), upper)


def _check_room(
    names: Sequence[str], lower: Floats, upper: Floats, given_lower: Sequence[float], given_upper: Sequence[float]
) -> None:
    for at in np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf)).tolist():
        whole = " whole" if given_lower[at] < given_upper[at] else ""
        raise InfeasibleError(
            f"The case has no feasible plan: '{names[at]}' must be a{whole} number "
            f"from {given_lower[at]:g} to {given_upper[at]:g}. Mend its limits."
        )
