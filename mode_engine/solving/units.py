"""Counts large flows in a larger unit, since the solvers' tolerances are absolute.

Where a site passes 1e9 litres, its cost comes to 1e-9 a litre. A solver takes that for 0, and reports a wrong optimum.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..core.arrays import Flags, Floats, median, rows_of
from ..core.labels import name_at
from ..core.problem import Problem
from .program import Program

# Typical flows below the first are left as they are. From the second, the solvers now and then miss plans.
_LARGE, _TOO_LARGE = 2e4, 5e5
# A rounding error, which would show as a flow once it is multiplied.
_DUST = 1e-10


@dataclass(frozen=True, eq=False)
class Spread:
    """A small amount keeps the `unit` too small for the `large` columns. The `cause` is a sentence for the user."""

    cause: str
    large: Flags
    unit: float

    def holds_for(self, x: Floats) -> bool:
        """A plan with small flows shows that their limits are only loose."""
        return bool(np.abs(x[self.large]).max() >= _TOO_LARGE * self.unit)


@dataclass(frozen=True, eq=False)
class Units:
    """The `problem` has the rows and bounds that the solvers get. Its columns count in `sizes`, or with none in 1.

    Sizes are powers of two, so no digit is lost.
    """

    problem: Problem
    sizes: Floats | None = None
    spread: Spread | None = None

    def counted(self, program: Program) -> Program:
        """With the same costs and limits, for plans in these units."""
        if self.sizes is None:
            return program
        sizes = np.append(self.sizes, 1.0)
        start, origin = (None if x is None else x / sizes for x in (program.start, program.origin))
        rows = [(row * sizes, limit) for row, limit in program.rows]
        fixed = {column: value / sizes[column] for column, value in program.fixed.items()}
        return replace(program, costs=program.costs * sizes, rows=rows, fixed=fixed, start=start, origin=origin)

    def plan(self, x: Floats) -> Floats:
        """A solver's values, in the user's units."""
        if self.sizes is None:
            return x
        return np.where((self.sizes > 1) & (np.abs(x) < _DUST), 0.0, x * self.sizes)


@lru_cache(maxsize=1)
def units_of(problem: Problem) -> Units:
    """The largest unit that makes no amount less than 1. Shares and other small variables keep their own."""
    amounts = np.where(problem.integer, np.nan, _least_amounts(problem, ~problem.integer))
    if (typical := median(amounts[np.isfinite(amounts)])) < _LARGE:
        return Units(problem)
    for unit in 2.0 ** np.arange(int(np.log2(typical)), -1, -1):
        flows = amounts >= unit
        if (_least_amounts(problem, flows)[flows] >= unit).all():
            break
    spread = _spread(problem, amounts, typical, unit) if typical >= _TOO_LARGE * unit else None
    return Units(*_in_unit(problem, flows, unit), spread) if unit > 1 else Units(problem, spread=spread)


def _in_unit(problem: Problem, flows: Flags, unit: float) -> tuple[Problem, Floats]:
    """And the size of each column. The rows with flows are divided by the unit."""
    sizes, divisors = np.where(flows, unit, 1.0), np.where(abs(problem.matrix) @ flows > 0, unit, 1.0)
    matrix = problem.matrix.copy()
    matrix.data *= sizes[matrix.indices] / divisors[rows_of(matrix)]
    counted = replace(problem, matrix=matrix, lower=problem.lower / sizes, upper=problem.upper / sizes)
    return replace(counted, row_lower=problem.row_lower / divisors, row_upper=problem.row_upper / divisors), sizes


def _spread(problem: Problem, amounts: Floats, typical: float, unit: float) -> Spread:
    # Any that are below a larger unit have kept their own, and are not the cause.
    least = int(np.where(amounts >= (unit if unit > 1 else 0), amounts, np.inf).argmin())
    cause = (
        f"The model's amounts are mostly about {typical:g}, but a limit on {name_at(problem.variables, least)} is "
        f"{amounts[least]:g}, and across so wide a range the solvers can miss plans. "
        "Round that limit to 0, or count the large amounts in a larger unit."
    )
    return Spread(cause, np.isfinite(amounts) & (amounts >= _TOO_LARGE * unit), unit)


def _least_amounts(problem: Problem, flows: Flags) -> Floats:
    """For each of the flows, the least of it that matches a bound, a row's limit, or one of any other column."""
    matrix, rows = problem.matrix, rows_of(problem.matrix)
    factors, is_flow = np.abs(matrix.data), flows[matrix.indices]
    limits = _least_size(problem.row_lower, problem.row_upper)
    np.minimum.at(limits, rows[~is_flow], factors[~is_flow])
    amounts = _least_size(problem.lower, problem.upper)
    np.minimum.at(amounts, matrix.indices[is_flow], limits[rows[is_flow]] / factors[is_flow])
    return amounts


def _least_size(lower: Floats, upper: Floats) -> Floats:
    """But for 0, which is the same in any unit."""
    sizes = np.abs([lower, upper])
    return np.asarray(np.where(sizes > 0, sizes, np.inf).min(axis=0))
