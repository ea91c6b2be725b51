"""Divides rows of large numbers. Their rounding errors exceed the tolerance, and the solvers then find no plan."""

from dataclasses import replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats, least_in_rows, least_size, power_of_two, rows_of
from ..core.linear import Linear, decimal_parts
from ..core.problem import Problem

# With this as a row's smallest coefficient, an LP's tolerance is still within the rounding that the check allows.
_LARGE_COEFFICIENT = 100
# So it is with this as its limit, as long as no coefficient becomes smaller than that.
_LARGE_LIMIT, _SMALL_COEFFICIENT = 1e5, 1e-2
# Of a row's largest coefficient to its smallest, or to 1, once it is divided.
_WIDE = 1e6


def divided(problem: Problem) -> Problem:
    """With the same plans. Multiples of integers count in their common step, as far as the solvers can tell it."""
    matrix, limits = problem.matrix.copy(), np.array([problem.row_lower, problem.row_upper])
    least, limit = (np.nan_to_num(sizes, posinf=0.0) for sizes in (least_in_rows(matrix), least_size(*limits)))
    divisors = np.maximum(least / _LARGE_COEFFICIENT, np.minimum(limit / _LARGE_LIMIT, least / _SMALL_COEFFICIENT))
    for row in np.flatnonzero(problem.rows_within(problem.integer) & (divisors > 1) | long_budgets(problem)):
        factors = matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]]
        if step := _step_of(factors):
            largest = np.abs(factors).max()
            factors[:], limits[:, row] = np.round(factors / step), _in_steps(limits[:, row], step, largest)
            divisors[row] = min(largest / tolerances.MOST_STEPS, least[row]) / step
    units = power_of_two(np.maximum(divisors, 1.0))
    matrix.data /= units[rows_of(matrix)]
    return replace(problem, matrix=matrix, row_lower=limits[0] / units, row_upper=limits[1] / units)


def long_budgets(problem: Problem) -> Flags:
    """They are counted in whole steps even if nothing in them is large."""
    return problem.budget_lengths >= _WIDE


def has_wide_rows(problem: Problem) -> bool:
    matrix = divided(problem).matrix
    return bool((np.abs(matrix.data) >= _WIDE * np.minimum(least_in_rows(matrix), 1.0)[rows_of(matrix)]).any())


def _step_of(factors: Floats) -> float:
    """0 for none."""
    terms = Linear.of(factors, np.ones(len(factors), dtype=bool))
    if terms.on_lattice:
        return terms.unit
    return float(1 / decimal_parts(factors).max())


def _in_steps(limits: Floats, step: float, largest_factor: float) -> Floats:
    """The whole steps within them, but for a rounding error. With none, both stay between two steps."""
    steps = limits / step
    error = (tolerances.FEASIBILITY + tolerances.LATTICE * np.maximum(np.abs(limits), largest_factor)) / step
    steps = np.where(np.isclose(steps, steps.round(), rtol=0, atol=np.nan_to_num(error)), steps.round(), steps)
    lower, upper = np.ceil(steps[0]), np.floor(steps[1])
    return np.array([lower, upper] if lower <= upper else [upper + 0.5] * 2)
