"""The bounds that a Problem's rows put on its variables."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, rows_of
from ..core.problem import Problem
from .large_rows import long_budgets

_PROPAGATION_PASSES = 8


def with_budgets_bounded(problem: Problem) -> Problem:
    """With the same plans. A bound such as 1e9, meant as none, would keep a budget from being given in digits."""
    priced = np.isin(np.arange(len(problem.lower)), problem.matrix[long_budgets(problem)].indices)
    loose = priced & ~problem.counts & np.isfinite(problem.reach)
    if not loose.any():
        return problem
    lower, upper = implied_bounds(problem)
    # Where the rows leave no plan, the bounds may cross.
    loose &= lower <= upper
    lower, upper = np.maximum(np.floor(lower), problem.lower), np.minimum(np.ceil(upper), problem.upper)
    return replace(problem, lower=np.where(loose, lower, problem.lower), upper=np.where(loose, upper, problem.upper))


def safe_bounds(problem: Problem, passes: int = _PROPAGATION_PASSES) -> tuple[Floats, Floats]:
    """The implied ones, or its own if they cross. Rows that can be met only within the tolerance drive them far off."""
    lower, upper = implied_bounds(problem, passes)
    return (problem.lower, problem.upper) if (lower > upper).any() else (lower, upper)


def implied_bounds(problem: Problem, passes: int = _PROPAGATION_PASSES) -> tuple[Floats, Floats]:
    """Bounds that every plan meets, from one row at a time."""
    matrix, rows, columns = problem.matrix, rows_of(problem.matrix), problem.matrix.indices
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for _ in range(passes):
        before = np.append(lower, upper)
        for factors, limits in ((matrix.data, problem.row_upper), (-matrix.data, -problem.row_lower)):
            least = factors * np.where(factors > 0, lower[columns], upper[columns])
            endless = np.isinf(least)
            least[endless] = 0.0
            others = np.bincount(rows, least)[rows] - least
            roundoff = 1e-12 * np.bincount(rows, np.abs(least))[rows]
            implied = (limits[rows] - others + roundoff) / factors
            known = np.bincount(rows, endless)[rows] == endless
            np.minimum.at(upper, columns[known & (factors > 0)], implied[known & (factors > 0)])
            np.maximum.at(lower, columns[known & (factors < 0)], implied[known & (factors < 0)])
        if np.array_equal(before, np.append(lower, upper)):
            break
    return lower, upper
