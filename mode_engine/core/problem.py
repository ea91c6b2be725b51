"""A multi-objective mixed-integer linear program, as plain arrays that can be sent and hashed."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from . import tolerances
from .arrays import Flags, Floats, Ints, largest_in_rows, power_of_two
from .errors import InputError, suggest
from .labels import Family, name_at, names_of
from .linear import Linear, decimal_parts
from .reporting import Affine, Figure, Site
from .sharing import make_shareable
from .solution import relative_gap

Sense = Literal["min", "max"]

_ENVELOPE_PASSES = 3
_MOST_DENSE_CELLS = 10_000
_LARGEST_COUNT = 1000


@dataclass(frozen=True, eq=False)
class Objective:
    """`parts`, where a model names them, sum to its value."""

    name: str
    sense: Sense
    coefficients: Floats
    constant: float = 0.0
    unit: str = ""
    parts: Mapping[str, Affine] = field(default_factory=dict)

    @property
    def sign(self) -> float:
        return 1.0 if self.sense == "min" else -1.0

    def to_cost(self, value: float) -> float:
        """From the user's sense to the engine's: minimised, and without the constant."""
        return self.sign * (value - self.constant)

    def gap(self, cost: float, bound: float) -> float | None:
        """As a share of the value that the user sees, with its constant."""
        return relative_gap(cost + self.sign * self.constant, bound + self.sign * self.constant)

    def to_value(self, cost: float) -> float:
        # Adding 0.0 turns a negative zero into zero.
        return float(self.sign * cost + self.constant) + 0.0


@dataclass(frozen=True, eq=False)
class Problem:
    """`row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    `design` marks what is opened, assigned or selected. An envelope is a column that only stands for the largest
    of its lower limits, such as a deviation; a solver leaves it slack unless it minimises it. Each of
    `envelope_rows` is such a limit on the matching one of `envelope_columns`, which has the coefficient 1 there.
    """

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    objectives: tuple[Objective, ...]
    variables: tuple[Family, ...]
    constraints: tuple[Family, ...]
    design: Flags
    envelope_rows: Ints
    envelope_columns: Ints
    figures: tuple[Figure, ...] = ()
    sites: tuple[Site, ...] = ()

    def __post_init__(self) -> None:
        make_shareable(self)
        for array in (*self._numbers(), self.design):
            array.flags.writeable = False

    def __getstate__(self) -> dict[str, object]:
        """Without what is quicker made again than sent."""
        return {
            name: value for name, value in vars(self).items() if name not in ("names", "_sizes", "_rows", "_envelopes")
        }

    def __repr__(self) -> str:
        objectives = ", ".join(f"{each.sense} {each.name}" for each in self.objectives)
        return f"<Problem: {objectives}; {self.matrix.shape[1]} variables, {self.matrix.shape[0]} constraints>"

    def _numbers(self) -> tuple[Floats | Flags | Ints, ...]:
        matrix = (self.matrix.data, self.matrix.indices, self.matrix.indptr)
        bounds = (self.row_lower, self.row_upper, self.lower, self.upper, self.envelope_rows)
        return (*matrix, *bounds, self.integer, *(objective.coefficients for objective in self.objectives))

    @cached_property
    def fingerprint(self) -> str:
        """Equal for problems with the same numbers, whatever their labels."""
        senses = [(objective.sense, objective.constant) for objective in self.objectives]
        digest = hashlib.sha256(repr((self.matrix.shape, senses)).encode())
        for array in self._numbers():
            digest.update(array.astype("<f8").tobytes())
        return digest.hexdigest()

    @cached_property
    def names(self) -> list[str]:
        """Of the variables."""
        return names_of(self.variables)

    @cached_property
    def costs(self) -> tuple[Linear, ...]:
        """The objectives as the engine sees them: all minimised, with no constants."""
        return tuple(
            Linear.of(each.sign * each.coefficients, self.integer).refined(self.counts, self.reach, each.constant)
            for each in self.objectives
        )

    @property
    def reach(self) -> Floats:
        """How far each variable can be from 0."""
        return np.asarray(np.maximum(abs(self.lower), abs(self.upper)))

    @property
    def counts(self) -> Flags:
        """The integers with small bounds, such as choices and vehicles."""
        return self.integer & (self.reach <= _LARGEST_COUNT)

    @cached_property
    def budget_lengths(self) -> Floats:
        """The steps in the largest price of each *budget*, a row of decimal prices on integers alone. Otherwise 0."""
        lengths, rows = np.zeros(self.matrix.shape[0]), np.flatnonzero(self.rows_within(self.integer))
        sizes = self._sizes[rows]
        lengths[rows] = largest_in_rows(sizes, sizes.data) * largest_in_rows(sizes, decimal_parts(sizes.data))
        return np.where(lengths <= tolerances.MOST_STEPS_IN_DIGITS, lengths, 0.0)

    def rows_within(self, columns: Flags) -> Flags:
        """Those with no other columns."""
        return np.asarray(self._sizes @ ~columns == 0)

    @cached_property
    def row_units(self) -> Floats:
        """1, or less for a row of tiny coefficients, which an absolute tolerance would swallow."""
        largest = largest_in_rows(self.matrix, np.abs(self.matrix.data))
        return power_of_two(np.where((largest > 0) & (largest < 1), largest, 1.0))

    @cached_property
    def _sizes(self) -> csr_array:
        return abs(self.matrix)

    @cached_property
    def _rows(self) -> Floats | csr_array:
        return for_products(self.matrix)

    @cached_property
    def _envelopes(self) -> csr_array:
        return self.matrix[self.envelope_rows]

    def point(self, x: Floats) -> Floats:
        """The costs of a plan."""
        return np.array([cost.coefficients @ x for cost in self.costs])

    def values(self, point: Floats) -> dict[str, float]:
        costs = np.asarray(point).tolist()
        return {each.name: each.to_value(cost) for each, cost in zip(self.objectives, costs, strict=True)}

    def objective_index(self, name: str) -> int:
        return objective_among([objective.name for objective in self.objectives], name)

    def rounded(self, x: Floats) -> Floats:
        """Inside the bounds, and whole where integer."""
        x = np.maximum(x, self.lower)
        np.minimum(x, self.upper, out=x)
        np.rint(x, out=x, where=self.integer)
        x += 0.0
        return x

    def settle(self, x: Floats) -> Floats:
        """A solver's values made exact: rounded, with no slack envelope.

        Where there is no envelope, x may hold several plans, one a row.
        """
        x, rows, columns = self.rounded(x), self.envelope_rows, self.envelope_columns
        # One envelope can rest on another, so it may take a few passes.
        for _ in range(_ENVELOPE_PASSES if rows.size else 0):
            needed = x[columns] + self.row_lower[rows] - self._envelopes @ x
            x[columns] = self.lower[columns]
            np.maximum.at(x, columns, needed)
        return x

    def open_sites(self, x: Floats) -> list[Site]:
        return [site for site in self.sites if x[site.column]]

    def violation(self, x: Floats) -> str | None:
        """The name of a bound, integrality or row that the plan breaks."""
        if (outside := self._outside_bounds(x)).any():
            return name_at(self.variables, int(outside.argmax()))
        broken = self._broken_rows(x)
        return name_at(self.constraints, int(broken.argmax())) if broken.any() else None

    def admits(self, plans: Floats) -> Flags:
        """For each plan, one a row, whether it has no violation."""
        return np.asarray(~self._outside_bounds(plans).any(axis=1) & ~self._broken_rows(plans).any(axis=1))

    def _outside_bounds(self, x: Floats) -> Flags:
        return np.asarray(~np.isfinite(x) | (x < self.lower) | (x > self.upper) | (self.integer & (x != np.rint(x))))

    def _broken_rows(self, x: Floats) -> Flags:
        activity = (self._rows @ x.T).T
        excess = np.maximum(self.row_lower - activity, activity - self.row_upper)
        allowed = tolerances.FEASIBILITY * self.row_units
        if not np.count_nonzero(beyond := excess > allowed):
            return np.asarray(beyond)
        shares = np.where(self.budget_lengths, tolerances.LATTICE, tolerances.ROUNDOFF)
        return np.asarray(excess > allowed + shares * (self._sizes @ abs(x).T).T)


def for_products(matrix: csr_array) -> Floats | csr_array:
    """On a small matrix, SciPy spends longer on preparing a product than NumPy on the whole of it."""
    height, width = matrix.shape
    return matrix.toarray() if height * width <= _MOST_DENSE_CELLS else matrix


def objective_among(names: Sequence[str], name: str) -> int:
    if name not in names:
        raise InputError(f"there is no objective '{name}'. {suggest(name, names)}")
    return names.index(name)
