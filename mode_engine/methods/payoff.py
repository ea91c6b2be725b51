"""Lexicographic optimisation: one objective first, then the others in declared order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import points_of, resolution
from ..core.problem import Problem
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.subproblem import Goal, Status, Subproblem
from .goals import in_order, lexicographic
from .no_plan import explain_infeasible, explain_unbounded, explain_unknown

# Weights near an axis would only find a row again.
_EVENNESS, _MOST_SCOUTS = 2.0, 256


@dataclass(frozen=True, eq=False)
class Payoff:
    """One row for each objective. With three or more, efficient plans can be worse than `worst`.

    `ranges` scale the objectives. Where the rows agree, an objective's own size stands in for its range.
    """

    rows: tuple[Solution, ...]
    resolution: Floats
    ranges: Floats

    @classmethod
    def of(cls, problem: Problem, rows: Sequence[Solution]) -> "Payoff":
        least, spans = resolution(problem, rows), np.ptp(points_of(rows), axis=0)
        sizes = [max(cost.size(rows[0].x), cost.unit) for cost in problem.costs]
        return cls(tuple(rows), least, np.where(spans < least / 2, sizes, spans))

    @property
    def ideal(self) -> Floats:
        return np.asarray(points_of(self.rows).min(axis=0))

    @property
    def worst(self) -> Floats:
        return np.asarray(points_of(self.rows).max(axis=0))

    @property
    def exact(self) -> bool:
        """Whether `ideal` is a true bound."""
        return all(row.proven and row.gap == 0 for row in self.rows)

    @property
    def has_no_conflict(self) -> bool:
        """One plan is the best in every objective, so it is the whole front."""
        return self.exact and bool((self.worst - self.ideal < self.resolution / 2).all())


def payoff_table(run: Run) -> Payoff:
    return Payoff.of(run.problem, lexicographic_optima(run, range(len(run.problem.objectives))))


def scouted_payoff(run: Run) -> Payoff:
    """For a method that goes on from the table. Workers without a row find it starts, unless it is an LP."""
    with run.scouting(_weighted_sums(run) if run.problem.integer.any() else ()):
        return payoff_table(run)


def _weighted_sums(run: Run) -> Iterator[Subproblem]:
    """No ranges are known yet, so the coefficients set the scales."""
    sizes = np.array([np.abs(cost.coefficients).sum() or 1.0 for cost in run.problem.costs])
    for weights in np.random.default_rng(0).dirichlet(np.full(len(sizes), _EVENNESS), _MOST_SCOUTS):
        yield Subproblem((Goal(weights / sizes),), run.scope)


def lexicographic_optima(run: Run, firsts: Sequence[int], deadline: float = math.inf) -> list[Solution]:
    """One plan for each first objective. Where none was found in time, the best of the others stands in."""
    problem = run.problem
    orders = [in_order(problem, first) for first in firsts]
    outcomes = run.solve_all([Subproblem(lexicographic(problem, first), run.scope) for first in firsts], deadline)
    unbounded = [
        (outcome.stage, order[outcome.stage], order[: outcome.stage])
        for order, outcome in zip(orders, outcomes, strict=True)
        if outcome.status is Status.UNBOUNDED
    ]
    if unbounded:
        raise explain_unbounded(run, *min(unbounded)[1:])
    found = [outcome.solution for outcome in outcomes if outcome.solution]
    if not found:
        infeasible = any(outcome.status is Status.INFEASIBLE for outcome in outcomes)
        raise explain_infeasible(run) if infeasible else explain_unknown(run)

    def row(first: int, plan: Solution | None) -> Solution:
        if plan is None:
            nearest = min(found, key=lambda solution: solution.point[first])
            return Solution(nearest.x, nearest.point, proven=False, gap=None)
        # A solver's gap leaves the objective's constant out, and can look smaller than the bound shows it to be.
        seen = problem.objectives[first].gap(plan.point[first], plan.bound)
        return plan if plan.proven or seen is None else replace(plan, gap=max(plan.gap or 0.0, seen))

    return [row(first, outcome.solution) for first, outcome in zip(firsts, outcomes, strict=True)]
