"""Counts large flows in a larger unit, since the solvers' tolerances are absolute.

Where a site passes 1e9 litres, its cost comes to 1e-9 a litre. A solver takes that for 0, and reports a wrong optimum.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..core.arrays import Flags, Floats, least_size, median, rows_of
from ..core.labels import name_at
from ..core.problem import Problem
from . import gates
from .doubts import Doubt
from .program import Program

# Typical flows below the first are left as they are. From the second, the solvers now and then miss plans.
_LARGE, _TOO_LARGE = 2e4, 5e5
# Behind a ladder (see gates.py), they do so from a few times this.
_LARGE_IF_GATED = 1e3
# A hundred times what a row may be broken by, and the flows of a plan within a hundred times that.
_TOO_SMALL, _SMALL_PLAN = 1e-4, 1e-2
# A rounding error, which would show as a flow once it is multiplied.
_DUST = 1e-10


@dataclass(frozen=True, eq=False)
class Units:
    """The `problem` has the rows and bounds that the solvers get. Its columns count in `sizes`, or with none in 1.

    Sizes are powers of two, so no digit is lost.
    """

    problem: Problem
    sizes: Floats | None = None
    doubt: Doubt | None = None

    def counted(self, program: Program) -> Program:
        """With the same costs and limits, for plans in these units."""
        if self.sizes is None:
            return program
        sizes = np.append(self.sizes, 1.0)
        start, origin = (None if x is None else x / sizes for x in (program.start, program.origin))
        rows = [(row * sizes, limit) for row, limit in program.rows]
        fixed = {column: value / sizes[column] for column, value in program.fixed.items()}
        return replace(program, costs=program.costs * sizes, rows=rows, fixed=fixed, start=start, origin=origin)

    def coarsened(self, program: Program) -> Program:
        """Its limits on large flows count in their unit too. Those on the Tchebycheff distance stay as they are."""
        if self.sizes is None:
            return program
        sizes, rows = self.sizes, []
        for row, limit in program.rows:
            unit = 1.0 if row[-1] else sizes[row[:-1] != 0].max(initial=1.0)
            divisor = float(np.clip(abs(limit), 1.0, unit))
            rows.append((row / divisor, limit / divisor))
        return replace(program, rows=rows)

    def plan(self, x: Floats) -> Floats:
        """A solver's values, in the user's units."""
        if self.sizes is None:
            return x
        return np.where((self.sizes > 1) & (np.abs(x) < _DUST), 0.0, x * self.sizes)


@lru_cache(maxsize=1)
def units_of(problem: Problem) -> Units:
    """The largest unit that makes no amount less than 1. Shares and other small variables keep their own."""
    amounts = np.where(problem.integer, np.nan, _least_amounts(problem, ~problem.integer))
    if not _is_large(typical := _typical(amounts), problem):
        return Units(problem, doubt=_too_small(problem, amounts, typical) if 0 < typical < _TOO_SMALL else None)
    for unit in 2.0 ** np.arange(int(np.log2(typical)), -1, -1):
        flows = amounts >= unit
        if (_least_amounts(problem, flows)[flows] >= unit).all():
            break
    spread = _spread(problem, amounts, typical, unit) if typical >= _TOO_LARGE * unit else None
    return Units(*_in_unit(problem, flows, unit), spread) if unit > 1 else Units(problem, doubt=spread)


@lru_cache(maxsize=1)
def bulk_of(problem: Problem) -> Flags:
    """The integers that are large flows. One that stands for many of another column, as a lorry does, is no flow."""
    flows: Flags = problem.integer & (problem.upper - problem.lower > _LARGE_IF_GATED)
    if not flows.any():
        return flows
    flows &= ~gates.are_gates(problem)
    amounts = _least_amounts(problem, flows | ~problem.integer)[flows]
    return flows & _is_large(_typical(amounts), problem)


def with_fractions(problem: Problem) -> Problem:
    """Its bulk need not be whole."""
    return replace(problem, integer=problem.integer & ~bulk_of(problem))


def _typical(amounts: Floats) -> float:
    return median(amounts[np.isfinite(amounts)])


def _is_large(typical: float, problem: Problem) -> bool:
    return typical >= _LARGE or (typical >= _LARGE_IF_GATED and any(gates.rungs_needed(gates.narrowed(problem))))


def _in_unit(problem: Problem, flows: Flags, unit: float) -> tuple[Problem, Floats]:
    """And the size of each column. The rows with flows are divided by the unit."""
    sizes, divisors = np.where(flows, unit, 1.0), np.where(abs(problem.matrix) @ flows > 0, unit, 1.0)
    matrix = problem.matrix.copy()
    matrix.data *= sizes[matrix.indices] / divisors[rows_of(matrix)]
    counted = replace(problem, matrix=matrix, lower=problem.lower / sizes, upper=problem.upper / sizes)
    return replace(counted, row_lower=problem.row_lower / divisors, row_upper=problem.row_upper / divisors), sizes


def _spread(problem: Problem, amounts: Floats, typical: float, unit: float) -> Doubt:
    """A small amount keeps the unit too small. A plan with small flows shows that the large limits are only loose."""
    # Any that are below a larger unit have kept their own, and are not the cause.
    least = int(np.where(amounts >= (unit if unit > 1 else 0), amounts, np.inf).argmin())
    cause = (
        f"The model's amounts are mostly about {typical:g}, but a limit on {name_at(problem.variables, least)} is "
        f"{amounts[least]:g}, and across so wide a range the solvers can miss plans. "
        "Round that limit to 0, or count the large amounts in a larger unit."
    )
    return Doubt(cause, np.isfinite(amounts) & (amounts >= _TOO_LARGE * unit), least=_TOO_LARGE * unit)


def _too_small(problem: Problem, amounts: Floats, typical: float) -> Doubt:
    """A plan with much larger flows shows that those limits are only there to keep them above 0."""
    small = amounts <= typical
    cause = (
        f"The model's amounts, as for {name_at(problem.variables, int(small.argmax()))}, are mostly about {typical:g}. "
        "The solvers take that for 0, so plans may break their limits. Count those amounts in a smaller unit."
    )
    return Doubt(cause, small, most=_SMALL_PLAN)


def _least_amounts(problem: Problem, flows: Flags) -> Floats:
    """For each of the flows, the least of it that matches a bound, a row's limit, or one of any other column."""
    matrix, rows = problem.matrix, rows_of(problem.matrix)
    factors, is_flow = np.abs(matrix.data), flows[matrix.indices]
    limits = least_size(problem.row_lower, problem.row_upper)
    np.minimum.at(limits, rows[~is_flow], factors[~is_flow])
    amounts = least_size(problem.lower, problem.upper)
    np.minimum.at(amounts, matrix.indices[is_flow], limits[rows[is_flow]] / factors[is_flow])
    return amounts
