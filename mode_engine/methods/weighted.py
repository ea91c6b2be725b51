"""The weighted sum method, for two or more objectives.

It finds only supported plans, those on the convex hull of the front, so it proves no coverage.
"""

import math
from itertools import combinations, pairwise

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import find_twin
from ..core.errors import InputError
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Goal, Subproblem
from .front import Front
from .goals import balanced
from .payoff import Payoff, scouted_payoff

_MOST_WEIGHTS = 100_000
# So many go at once, since workers wait at the end of each round of halving.
_FIRST_WEIGHTS = 32


def weighted(run: Run, points: int) -> Front:
    """Each weight takes `points` even values from 0 to 1, on objectives scaled by the payoff table's ranges."""
    grid = _even_weights(len(run.problem.objectives), points - 1)
    payoff = scouted_payoff(run)
    if payoff.has_no_conflict:
        return Front.of(payoff.rows, payoff, coverage_gap=0.0)
    # The payoff table already answers the corners.
    found = (
        _by_halving(run, payoff, grid) if len(payoff.rows) == 2 else _optima(run, payoff, grid[grid.max(axis=1) < 1])
    )
    return Front.of([*payoff.rows, *filter(None, found)], payoff)


def _by_halving(run: Run, payoff: Payoff, grid: Floats) -> list[Solution | None]:
    """For two objectives. A plan that is best for two weightings is best for all between them."""
    last = len(grid) - 1
    optima: dict[int, Solution | None] = {0: payoff.rows[1], last: payoff.rows[0]}
    asked = list(range(0, last, math.ceil(last / _FIRST_WEIGHTS)))[1:]
    while asked:
        optima |= zip(asked, _optima(run, payoff, grid[asked]), strict=True)
        asked = [
            (low + high) // 2
            for low, high in pairwise(sorted(optima))
            if high > low + 1 and not run.halted and not _are_one_optimum(optima[low], optima[high], payoff)
        ]
    return [optima[at] for at in sorted(optima)[1:-1]]


def _are_one_optimum(plan: Solution | None, other: Solution | None, payoff: Payoff) -> bool:
    if not plan or not other or not all(each.proven and each.gap == 0 for each in (plan, other)):
        return False
    return find_twin(plan, [other], payoff.resolution) is not None


def _optima(run: Run, payoff: Payoff, grid: Floats) -> list[Solution | None]:
    subproblems, starts = [], Starts(payoff.rows)
    for weights in grid:
        goal = Goal(weights / payoff.ranges)
        # An objective of weight 0 could come back needlessly bad.
        ignored = np.flatnonzero(weights == 0).tolist()
        goals = (goal, balanced(run.problem, payoff.ranges, ignored)) if ignored else (goal,)
        subproblems.append(Subproblem(goals, run.scope, starts.best(goal, run.scope.limits), in_series=True))
    return [outcome.solution for outcome in run.solve_all(subproblems)]


def _even_weights(objectives: int, steps: int) -> Floats:
    """Every way to share out the steps among the objectives."""
    count = math.comb(steps + objectives - 1, objectives - 1)
    if count > _MOST_WEIGHTS:
        raise InputError(
            f"{steps + 1} points make {count:,} weightings, and the most is {_MOST_WEIGHTS:,}. Ask for fewer points."
        )
    dividers = np.array(list(combinations(range(steps + objectives - 1), objectives - 1)))
    return np.asarray((np.diff(dividers, prepend=-1, append=steps + objectives - 1) - 1) / steps)
