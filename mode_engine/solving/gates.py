"""Rewrites a big M so that the solvers' integer tolerance cannot open it.

In `flow <= 1e9 * open`, an `open` of 1e-7 passes for 0 and lets 100 through. The solvers then report a wrong optimum,
or none. So M is first cut down to what the other rows let flow. If it is still large, the row is given `1000 * far`
instead, with integers `near = 1000 * open` and `far = 1000 * near`. The plans are the same, and `far` is not near 0
until the flow is.
"""

import math
from dataclasses import replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats, Ints, largest_in_rows, least_in_rows, median, rows_of
from ..core.labels import name_at
from ..core.problem import Problem
from .bounds import implied_bounds, with_budgets_bounded
from .doubts import Doubt
from .large_rows import long_budgets

RUNG = 1000.0
# Of an integer's coefficient to the smallest in its row. Flows of about 1 pass through a closed gate this wide.
_LOOSE = 1e6
# Of a gate's width to the model's flows. Beyond it, the solvers now and then err even with a ladder.
_TOO_LOOSE = 1e6
_RUNGS_ALWAYS_ALLOWED = 2


def narrowed(problem: Problem) -> Problem:
    """With the same plans, and each loose gate about twice as wide as what can pass through it."""
    problem = with_budgets_bounded(problem)
    loose = _widths(problem) >= _LOOSE
    if not loose.any():
        return problem
    matrix, rows = problem.matrix.copy(), rows_of(problem.matrix)
    lower, upper = implied_bounds(problem)
    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    for row in np.unique(rows[loose & (np.isinf(row_lower) != np.isinf(row_upper))[rows]]):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        sign, limits = (1.0, row_upper) if np.isfinite(row_upper[row]) else (-1.0, row_lower)
        factors, columns, gates = sign * matrix.data[entries], matrix.indices[entries], loose[entries]
        own = np.where(factors > 0, np.floor(problem.upper[columns]), np.ceil(problem.lower[columns]))
        extremes = np.where(gates, own, np.where(factors > 0, upper[columns], lower[columns]))
        if not np.isfinite(extremes).all():
            continue
        room = sign * limits[row] - factors[gates] @ extremes[gates]
        # One step of a gate from its extreme need free no more than the most by which the row can be broken.
        enough = 2 * max(factors[~gates] @ extremes[~gates] - room, np.abs(factors).min())
        factors[gates] = np.clip(factors[gates], -enough, enough)
        matrix.data[entries], limits[row] = sign * factors, sign * (room + factors[gates] @ extremes[gates])
    return replace(problem, matrix=matrix, row_lower=row_lower, row_upper=row_upper)


def rungs_needed(problem: Problem) -> Ints:
    """For each entry of the matrix, how many times its coefficient is to be divided by RUNG."""
    widths = _unsafe_widths(problem)
    rungs = np.ceil(np.log(np.maximum(widths, 1.0)) / math.log(RUNG) - 1.1)
    reach = np.nan_to_num(problem.reach.clip(1.0), posinf=1.0)
    most = np.floor(np.log(tolerances.LONGEST_RANGE / reach) / math.log(RUNG)).clip(_RUNGS_ALWAYS_ALLOWED)
    return np.where(widths >= _LOOSE, np.minimum(rungs, most[problem.matrix.indices]), 0).astype(np.intp)


def are_gates(problem: Problem) -> Flags:
    """For each column, whether it is an integer of which one lets a thousand of another column through."""
    return np.isin(np.arange(len(problem.lower)), problem.matrix.indices[_widths(problem) >= RUNG])


def doubt_about(problem: Problem) -> Doubt | None:
    """Where a gate stays far wider than the model's limits. A plan with large flows shows that it has reason to be."""
    widths = _unsafe_widths(narrowed(problem))
    if widths.max(initial=0.0) <= _TOO_LOOSE * _usual_amount(problem):
        return None
    entry = int(widths.argmax())
    row = name_at(problem.constraints, int(rows_of(problem.matrix)[entry]))
    gate = name_at(problem.variables, int(problem.matrix.indices[entry]))
    cause = (
        f"In {row}, {gate} has the coefficient {abs(problem.matrix.data[entry]):g}, and with so large a big M the "
        "solvers can miss plans. Lower it, or give the variables beside it upper bounds."
    )
    return Doubt(cause, np.ones_like(problem.integer), most=float(widths[entry]) / _TOO_LOOSE)


def _usual_amount(problem: Problem) -> float:
    """The median of the bounds and row limits on anything but binaries, and at least 1."""
    amounts = ~problem.integer | (problem.upper - problem.lower > 1)
    largest = largest_in_rows(problem.matrix, np.abs(problem.matrix.data) * amounts[problem.matrix.indices])
    plain = largest > 0
    plain[rows_of(problem.matrix)[_widths(problem) >= _LOOSE]] = False
    row_limits = [limit[plain] / largest[plain] for limit in (problem.row_lower, problem.row_upper)]
    limits = np.abs(np.concatenate([*row_limits, problem.lower[amounts], problem.upper[amounts]]))
    return max(median(limits[np.isfinite(limits) & (limits > 0)]), 1.0)


def _unsafe_widths(problem: Problem) -> Floats:
    """A budget on counts alone is exact in digits, however widely its prices are spread."""
    are_exact = long_budgets(problem) & problem.rows_within(problem.counts)
    return _widths(problem) * ~are_exact[rows_of(problem.matrix)]


def _widths(problem: Problem) -> Floats:
    """For each entry: that of an integer in an inequality over the smallest of its row, and otherwise 0."""
    matrix, rows = problem.matrix, rows_of(problem.matrix)
    sizes, smallest = np.abs(matrix.data), least_in_rows(matrix)
    gates: Flags = problem.integer[matrix.indices] & (problem.row_lower != problem.row_upper)[rows]
    return np.where(gates, sizes / np.maximum(smallest, problem.row_units)[rows], 0.0)
