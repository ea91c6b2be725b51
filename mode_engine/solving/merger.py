"""Answers two goals on lattices with one search, though no weight that a solver can work with puts them in order.

The first goal gets the heaviest weight that it can. A plan that is better in that must then lose as much in the
second goal. So the optimum stands if the limits leave less room than that, and on a dense front they mostly do.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core import tolerances
from ..core.linear import Linear
from ..core.problem import Problem
from .stage import weighted
from .subproblem import Goal, Options, Outcome, Status, Subproblem
from .units import bulk_of

# A miss costs the search that a hit spares. So many more misses than hits end the tries.
_PATIENCE = 2


class _Merged(NamedTuple):
    """One step of the first goal outweighs up to so much of the second."""

    goal: Goal
    outweighed: float


class Merger:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._credit = problem, _PATIENCE

    def merged(self, subproblem: Subproblem, options: Options) -> Subproblem:
        """With one goal for its two, or else itself."""
        merged = self._of(subproblem) if self._credit > 0 and subproblem.in_series and not options.gap else None
        if merged and math.isfinite(_worst_of_second(subproblem)):
            return replace(subproblem, goals=(merged.goal,))
        return subproblem

    def settled(self, subproblem: Subproblem, outcome: Outcome) -> Outcome | None:
        """The subproblem's own outcome, if that of its merged form proves it."""
        if outcome.status is Status.INFEASIBLE:
            return outcome
        merged, (first, second), plan = self._of(subproblem), subproblem.goals, outcome.solution
        room = _worst_of_second(subproblem) - second.value(plan.point) if plan and plan.proven else math.inf
        if merged and plan and room < merged.outweighed:
            self._credit += 1
            return replace(outcome, solution=replace(plan, bound=first.value(plan.point)))
        self._credit -= 1
        return None

    def _of(self, subproblem: Subproblem) -> _Merged | None:
        if len(subproblem.goals) != 2 or any(goal.tchebycheff for goal in subproblem.goals):
            return None
        return _merged(self._problem, *(tuple(goal.weights.tolist()) for goal in subproblem.goals))


def _worst_of_second(subproblem: Subproblem) -> float:
    terms = zip(subproblem.goals[1].weights.tolist(), subproblem.scope.limits.tolist(), strict=True)
    return float(sum(weight * limit if weight > 0 else math.inf for weight, limit in terms if weight))


# The subproblems of a front share their goals.
@lru_cache(maxsize=1)
def _merged(problem: Problem, first: tuple[float, ...], second: tuple[float, ...]) -> _Merged | None:
    weights = np.array([first, second])
    major, minor = (Linear.of(weighted(problem, each), problem.integer) for each in weights)
    heaviest = (tolerances.MOST_STEPS - np.abs(minor.scaled).max()) // max(np.abs(major.scaled).max(), 1.0)
    if not (major.on_lattice and minor.on_lattice and heaviest > 1) or bulk_of(problem).any():
        return None
    # Half a step less, so that rounding cannot decide.
    return _Merged(Goal(np.array([heaviest / major.unit, 1 / minor.unit]) @ weights), (heaviest - 0.5) * minor.unit)
