"""The weighted sum method, for two or more objectives.

It finds only supported plans, those on the convex hull of the front, so it proves no coverage.
"""

import math
from itertools import combinations

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Goal, Subproblem
from .front import Front
from .goals import balanced
from .payoff import scouted_payoff

_MOST_WEIGHTS = 100_000


def weighted(run: Run, points: int) -> Front:
    """Each weight takes `points` even values from 0 to 1, on objectives scaled by the payoff table's ranges."""
    problem = run.problem
    grid = _even_weights(len(problem.objectives), points - 1)
    payoff = scouted_payoff(run)
    if payoff.has_no_conflict:
        return Front.of(payoff.rows, payoff, coverage_gap=0.0)
    subproblems, starts = [], Starts(payoff.rows)
    # The payoff table already answers the corners.
    for weights in grid[grid.max(axis=1) < 1]:
        goal = Goal(weights / payoff.ranges)
        # An objective of weight 0 could come back needlessly bad.
        ignored = np.flatnonzero(weights == 0).tolist()
        goals = (goal, balanced(problem, payoff.ranges, ignored)) if ignored else (goal,)
        subproblems.append(Subproblem(goals, run.scope, starts.best(goal, run.scope.limits), in_series=True))
    found = [outcome.solution for outcome in run.solve_all(subproblems) if outcome.solution]
    return Front.of([*payoff.rows, *found], payoff)


def _even_weights(objectives: int, steps: int) -> Floats:
    """Every way to share out the steps among the objectives."""
    count = math.comb(steps + objectives - 1, objectives - 1)
    if count > _MOST_WEIGHTS:
        raise InputError(
            f"{steps + 1} points make {count:,} weightings, and the most is {_MOST_WEIGHTS:,}. Ask for fewer points."
        )
    dividers = np.array(list(combinations(range(steps + objectives - 1), objectives - 1)))
    return np.asarray((np.diff(dividers, prepend=-1, append=steps + objectives - 1) - 1) / steps)
