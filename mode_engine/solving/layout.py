"""A Problem and a Program as the plain arrays that a solver loads."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array, vstack

from ..core import tolerances
from ..core.arrays import Flags, Floats, Ints
from ..core.problem import Problem
from . import gates, large_rows
from .program import Program

# Off a lattice, a limit lies at least this many units from the plan that it is to exclude.
_LEAST_STEP = 10 * tolerances.FEASIBILITY
# The solvers may pass a bound by a tenth of our tolerance, so a row with a larger factor could break as a bound.
_LARGEST_BOUND_FACTOR = 10
_SHAPES_KEPT = 6


@dataclass(frozen=True, eq=False)
class Layout:
    """Minimise `costs @ x`. The Problem's columns come first, then the Tchebycheff distance, then the rungs.

    A rung of a ladder (see gates.py) is the column in `rung_columns` times the factor in `rung_factors`.
    """

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    costs: Floats
    rung_columns: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    rung_factors: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of(cls, problem: Problem, relaxed: bool) -> "Layout":
        problem = gates.narrowed(problem)
        rungs = gates.rungs_needed(problem) * (not relaxed)
        units, problem = problem.row_units, large_rows.divided(problem)
        matrix = problem.matrix
        height, width = matrix.shape
        tops = np.zeros(width, dtype=np.intp)
        np.maximum.at(tops, matrix.indices, rungs)
        below_first = width + np.cumsum(tops) - tops
        climbed = np.repeat(np.arange(width), tops)
        own = width + 1 + np.arange(len(climbed))
        levels, shape = own - below_first[climbed], (height, width + 1 + len(own))
        factors = gates.RUNG**levels

        entries = matrix.data / gates.RUNG**rungs / np.repeat(units, np.diff(matrix.indptr))
        columns = np.where(rungs, below_first[matrix.indices] + rungs, matrix.indices)
        steps = np.column_stack([own, np.where(levels > 1, own - 1, climbed)]).ravel()
        ladders = (np.tile([1.0, -gates.RUNG], len(own)), steps, np.arange(0, len(steps) + 1, 2))
        return cls(
            vstack([csr_array((entries, columns, matrix.indptr), shape), csr_array(ladders, (len(own), shape[1]))]),
            np.append(problem.row_lower / units, np.zeros(len(own))),
            np.append(problem.row_upper / units, np.zeros(len(own))),
            np.concatenate([problem.lower, [-np.inf], problem.lower[climbed] * factors]),
            np.concatenate([problem.upper, [np.inf], problem.upper[climbed] * factors]),
            np.concatenate([problem.integer & (not relaxed), [False], np.ones(len(own), dtype=bool)]),
            np.zeros(shape[1]),
            climbed,
            factors,
        )._with_rows_as_bounds(np.flatnonzero(~problem.integer))

    def _with_rows_as_bounds(self, columns: Ints) -> "Layout":
        """For rows with just one of these columns. An LP that begins from a basis has no presolve to do that."""
        matrix = self.matrix
        rows = np.flatnonzero(np.diff(matrix.indptr) == 1)
        rows = rows[np.abs(matrix.data[matrix.indptr[rows]]) <= _LARGEST_BOUND_FACTOR]
        members, factors = matrix.indices[matrix.indptr[rows]], matrix.data[matrix.indptr[rows]]
        least, most = np.sort([self.row_lower[rows] / factors, self.row_upper[rows] / factors], axis=0)
        lower, upper = self.lower.copy(), self.upper.copy()
        np.maximum.at(lower, members, least)
        np.minimum.at(upper, members, most)
        bounded = np.zeros(len(lower), dtype=bool)
        # Bounds may not cross, though rows that do can still be met within the tolerance.
        bounded[columns] = (lower <= upper)[columns]
        kept = np.delete(np.arange(matrix.shape[0]), rows[bounded[members]])
        return replace(
            self,
            matrix=matrix[kept],
            row_lower=self.row_lower[kept],
            row_upper=self.row_upper[kept],
            lower=np.where(bounded, lower, self.lower),
            upper=np.where(bounded, upper, self.upper),
        )

    @property
    def is_mixed(self) -> bool:
        """The Tchebycheff distance is never an integer, and does not count."""
        return bool(self.integer.any() and np.count_nonzero(~self.integer) > 1)

    @property
    def are_of_integers(self) -> Flags:
        """For each row, whether it has no other columns."""
        return np.asarray(abs(self.matrix) @ ~self.integer == 0)

    def as_lp(self) -> "Layout":
        return replace(self, integer=np.zeros_like(self.integer))

    def under(self, program: Program) -> "Layout":
        """With the program's costs and fixed columns, and its rows after all others."""
        shaped = _with_rows(self, tuple(row.tobytes() for row, _ in program.rows))
        lower, upper = self.lower, self.upper
        if fixed := list(program.fixed):
            lower, upper = lower.copy(), upper.copy()
            lower[fixed] = upper[fixed] = list(program.fixed.values())
        row_upper = np.concatenate((self.row_upper, [limit for _, limit in program.rows]))
        costs = np.concatenate((program.costs, self.costs[len(program.costs) :]))
        return Layout(*shaped, row_upper, lower, upper, self.integer, costs, self.rung_columns, self.rung_factors)

    def with_rows(self, rows: csr_array, limits: Floats) -> "Layout":
        """The limits are upper ones."""
        row_lower, row_upper = np.append(self.row_lower, limits - np.inf), np.append(self.row_upper, limits)
        return replace(self, matrix=vstack([self.matrix, rows], format="csr"), row_lower=row_lower, row_upper=row_upper)

    def of_columns(self, kept: Flags, x: Floats) -> "Layout":
        """They count from x, and the others stay at it. Rows that are left empty go. No rung may be kept."""
        matrix, taken = self.matrix[:, kept], self.matrix @ x
        rows = np.diff(matrix.indptr) > 0
        limits = (self.row_lower - taken)[rows], (self.row_upper - taken)[rows]
        bounds = (self.lower - x)[kept], (self.upper - x)[kept]
        return Layout(matrix[rows], *limits, *bounds, self.integer[kept], self.costs[kept])

    def differs_in_limits_alone(self, other: "Layout") -> bool:
        """Those of its program's rows. Both must come from `under`."""
        pairs = ((self.costs, other.costs), (self.lower, other.lower), (self.upper, other.upper))
        return self.matrix is other.matrix and all(np.array_equal(*pair) for pair in pairs)

    def tight_tolerance(self, share_of_a_step: float) -> float | None:
        """For integers and rows, where the usual one is more than that share in a row of integers alone.

        A solver would take a plan a step outside for whole, find it broken, and drop the branch with all its plans.
        """
        entries = np.abs(self.matrix[self.are_of_integers].data)
        steps = np.where(entries == entries.round(), entries, entries / _LEAST_STEP).max(initial=1.0)
        tolerance = share_of_a_step / min(float(steps), tolerances.MOST_STEPS)
        return tolerance if tolerance < tolerances.FEASIBILITY else None

    def climbed(self, start: Floats) -> Floats:
        """A program's start, with the values of the rungs."""
        return np.append(start, start[self.rung_columns] * self.rung_factors)


# The programs of a front differ in their limits, and seldom in their rows.
@lru_cache(maxsize=_SHAPES_KEPT)
def _with_rows(layout: Layout, spelt: tuple[bytes, ...]) -> tuple[csr_array, Floats]:
    """The matrix, and the lower limits of its rows."""
    matrix, rows = layout.matrix, [np.frombuffer(row) for row in spelt]
    used = [np.flatnonzero(row) for row in rows]
    arrays = (
        np.concatenate([matrix.data, *(row[at] for row, at in zip(rows, used, strict=True))]),
        np.concatenate([matrix.indices, *used], dtype=np.intc),
        np.concatenate([matrix.indptr, matrix.nnz + np.cumsum([len(at) for at in used], dtype=int)], dtype=np.intc),
    )
    shape = (matrix.shape[0] + len(rows), matrix.shape[1])
    return csr_array(arrays, shape), np.append(layout.row_lower, np.full(len(rows), -np.inf))
