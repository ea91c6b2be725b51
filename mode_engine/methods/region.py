"""The plans within a round's reservation levels, and the Tchebycheff subproblems that sample them."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import find_twin, nondominated, points_of
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Goal, Outcome, Status, Subproblem, Tchebycheff
from .boxes import split
from .goals import balanced, single
from .payoff import Payoff

# For one weight vector: the plan found, if any, and its value of the augmented Tchebycheff function.
Optimum = tuple[Solution | None, float | None]

# The reference point lies this far beyond the ideal, in scaled units, so that no distance is zero.
_BEYOND_IDEAL = 1e-4
# Fixed, since the plans found must not depend on the number of workers.
_BOXES_AT_ONCE = 2


class Region:
    """`plans` are the distinct plans known inside it. A plan found again stays the same object."""

    def __init__(self, run: Run, payoff: Payoff, levels: Floats, known: Sequence[Solution], rho: float) -> None:
        self._run, self._payoff, self._rho = run, payoff, rho
        self._scope = run.scope.narrowed(levels)
        self._known = known
        self.plans = nondominated([plan for plan in known if self.holds(plan)], payoff.resolution)
        self.empty = False
        self.optima: list[Optimum] = []
        self.ideal = payoff.ideal
        self.ranges = payoff.ranges
        self._scales = np.ones(len(levels))

    def holds(self, plan: Solution) -> bool:
        bounds = zip(self._run.problem.costs, self._scope.limits, strict=True)
        return all(np.isinf(limit) or cost.within(plan.x, limit) for cost, limit in bounds)

    def scale_to_fit(self) -> None:
        """Scales each objective from its best value in the region to its level, or to the worst value seen."""
        problem, least = self._run.problem, self._payoff.resolution
        reached = points_of(self.plans).min(axis=0) if self.plans else np.full(len(least), np.inf)
        cut_off = np.flatnonzero(reached > self.ideal + least / 2).tolist()
        outcomes = self._solve_all([self._subproblem(self._scope.limits, single(problem, k)) for k in cut_off])
        self.empty = not self.plans and any(outcome.status is Status.INFEASIBLE for outcome in outcomes)
        for k, outcome in zip(cut_off, outcomes, strict=True):
            if outcome.solution:
                self.ideal[k] = outcome.solution.point[k]
        spans = np.minimum(self._scope.limits, points_of(self._known).max(axis=0)) - self.ideal
        self._scales = self.ranges = np.where(spans >= least / 2, spans, self._payoff.ranges)

    def sample(self, weights: Floats) -> list[Solution]:
        """The distinct optima of the augmented Tchebycheff problems, in the order of their weights."""
        if self.empty:
            return []
        reference = self.ideal - _BEYOND_IDEAL * self._scales
        subproblems = [self._nearest(self._scope.limits, reference, each / self._scales) for each in weights]
        outcomes = self._solve_all(subproblems)
        # The scalar is reported with the objectives' constants, as the textbook formula has them.
        constants = np.array([each.sign * each.constant for each in self._run.problem.objectives])
        for subproblem, outcome in zip(subproblems, outcomes, strict=True):
            goal, plan = subproblem.goals[0], outcome.solution
            scalar = goal.value(plan.point) + float(goal.weights @ constants) if plan else None
            self.optima.append((self._add(plan) if plan else None, scalar))
        found = (plan for plan, _ in self.optima if plan)
        self.empty = not self.plans and any(outcome.status is Status.INFEASIBLE for outcome in outcomes)
        return [plan for plan in dict.fromkeys(found) if plan in self.plans]

    def nearest_to(self, target: Floats) -> Solution | None:
        """The efficient plan whose largest shortfall, as a share of the range, is least. An infinite cost is no aim."""
        aimed, self._scales = np.isfinite(target), self.ranges
        subproblem = self._nearest(self._scope.limits, np.where(aimed, target, 0.0), aimed / self.ranges)
        plan = self._solve_all([subproblem])[0].solution
        return self._add(plan) if plan else None

    def fill(self, count: int) -> None:
        """Searches what the known plans leave undominated, until there are `count` plans or no more exist."""
        least = self._payoff.resolution
        boxes = np.full((1, len(least)), np.inf)
        searched = np.empty((0, len(least)))
        while len(self.plans) < count and not self.empty and not self._run.halted:
            for plan in self.plans:
                boxes = split(boxes, plan.point)
            left = np.minimum(boxes - least, self._scope.limits)
            left = left[(left > self.ideal - least / 2).all(axis=1)]
            left = left[~(left[:, None] <= searched).all(axis=2).any(axis=1)]
            if not len(left):
                return
            extents = np.clip(left - self.ideal, least, np.maximum(self.ranges, least))
            largest = np.argsort(-extents.prod(axis=1), kind="stable")[:_BOXES_AT_ONCE]
            before = set(self.plans)
            subproblems = [self._nearest(left[box], self.ideal, 1 / extents[box]) for box in largest]
            for box, outcome in zip(largest, self._solve_all(subproblems), strict=True):
                added = self._add(outcome.solution) if outcome.solution else None
                # Also where a solve fails or repeats a plan, so that the search ends whatever the solver does.
                if added in before or added not in self.plans:
                    searched = np.vstack([searched, left[box]])

    def fill_gaps(self, count: int) -> None:
        """Aims between neighbouring plans, where that is farthest from any, until there are `count` plans."""
        tried = np.empty((0, len(self.ranges)))
        while 1 < len(self.plans) < count and len(tried) < count and not self._run.halted:
            points = points_of(self.plans)
            self.ranges = np.maximum(np.ptp(points, axis=0), self._payoff.resolution)
            order = np.argsort(points, axis=0)
            middles = (points[order[:-1].ravel()] + points[order[1:].ravel()]) / 2
            distances = np.abs((middles[:, None] - np.vstack([points, tried])) / self.ranges).max(axis=2).min(axis=1)
            if not distances.any():
                return
            tried = np.vstack([tried, middles[distances.argmax()]])
            self.nearest_to(tried[-1])

    def _solve_all(self, subproblems: Sequence[Subproblem]) -> list[Outcome]:
        return self._run.solve_all(subproblems)

    def _nearest(self, limits: Floats, reference: Floats, slopes: Floats) -> Subproblem:
        # The augmentation alone can drown in the solver's tolerances, so a second goal makes sure of efficiency.
        problem = self._run.problem
        distance = Goal(self._rho / self._scales, Tchebycheff(slopes, reference))
        return self._subproblem(limits, distance, balanced(problem, self._payoff.ranges, range(len(limits))))

    def _subproblem(self, limits: Floats, *goals: Goal) -> Subproblem:
        scope = self._scope.narrowed(limits)
        start = Starts(self.plans).best(goals[0], scope.limits)
        return Subproblem(goals, scope, start, origin=start)

    def _add(self, solution: Solution) -> Solution:
        least = self._payoff.resolution
        twin = find_twin(solution, self.plans, least)
        if twin and (twin.proven or not solution.proven):
            return twin
        self.plans = nondominated([*self.plans, solution], least)
        return solution
