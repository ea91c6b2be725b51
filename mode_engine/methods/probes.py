"""The one question of the box search: how good can the main objective be, within limits on the others?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from operator import le

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Goal, Outcome, Status, Subproblem
from ..solving.units import bulk_of
from .goals import balanced, single
from .payoff import Payoff


@dataclass(frozen=True, eq=False)
class Probe:
    """Searches the `region`, which is unlimited in the main objective. It `splits` its box, or else spans it.

    With a `weight`, one goal sums the steps of all objectives, and counts those of the main one so many times.
    """

    box: Floats
    region: Floats
    splits: bool
    weight: float | None = None
    breaks_ties: bool = True

    @property
    def reach(self) -> Floats:
        """It stops at the plan that ends its box, and so tells nothing of the boxes beyond."""
        return np.minimum(self.region, self.box)


class Prober:
    """Converts between costs and the steps of an Enclosure, and starts each probe from a plan `found`."""

    def __init__(self, run: Run, payoff: Payoff) -> None:
        self._run, self._steps = run, payoff.resolution
        problem = run.problem
        self.on_lattice = np.array([cost.on_lattice for cost in problem.costs])
        # The main objective is never limited, so it alone needs no lattice for the front to be complete.
        self.main = int(self.on_lattice.argmin())
        self.others = np.arange(len(self._steps)) != self.main
        self.lowest = self.steps_of(np.array([row.bound for row in payoff.rows]))
        highest = np.array([cost.highest(problem.lower, problem.upper) for cost in problem.costs])
        self._highest = np.round(highest / self._steps).tolist()
        self._main_goal = single(problem, self.main)
        self._tie_breaker = balanced(problem, payoff.ranges, np.flatnonzero(self.others).tolist())
        self.merges = bool(self.on_lattice.all()) and not run.options.gap
        largest = np.array([np.abs(cost.scaled).max() for cost in problem.costs])
        self._heaviest = (tolerances.MOST_STEPS - largest[self.others].sum()) // max(largest[self.main], 1.0)
        self._heaviest_suffices = self._heaviest > 1
        self._heaviest_goal = self._merged(self._heaviest)
        # Plans that tie could differ by a piece each, and so take millions of probes.
        self._has_bulk = bool(bulk_of(problem).any())
        self.found: list[Solution] = []
        self._starts = Starts(self.found)
        self._start_at: dict[float, Solution] = {}

    def add_found(self, plans: Sequence[Solution], points: Floats) -> None:
        self.found += plans
        self._start_at.update(zip(self.steps_of(points)[:, self.main].tolist(), plans, strict=True))

    def steps_of(self, costs: Floats) -> Floats:
        steps = costs / self._steps
        return np.rint(steps, out=steps, where=self.on_lattice)

    def with_goals(self, probe: Probe, thrifty: bool) -> Probe:
        """A `thrifty` probe takes one solve, even if its plan must then wait for later probes to prove it."""
        if not self.merges:
            return probe
        outweighing = self._slack(probe.region, self.lowest) + 1
        if outweighing <= self._heaviest:
            return Probe(probe.box, probe.region, probe.splits, outweighing)
        # The weight need only exceed the slack that the plan turns out to leave, which is usually little.
        if self._heaviest_suffices and probe.region.tolist().count(math.inf) == 1:
            return Probe(probe.box, probe.region, probe.splits, self._heaviest)
        return replace(probe, breaks_ties=self._has_bulk or not thrifty)

    def subproblem(self, probe: Probe) -> Subproblem:
        goals: tuple[Goal, ...] = (self._main_goal,)
        if probe.weight:
            goals = (self._heaviest_goal if probe.weight == self._heaviest else self._merged(probe.weight),)
        elif probe.breaks_ties:
            goals += (self._tie_breaker,)
        scope = self._run.scope.narrowed((probe.region - self.on_lattice) * self._steps)
        # No known plan within the limits is better in the main objective than the one that ends the box.
        plan = self._start_at.get(probe.box[self.main])
        if plan and all(map(le, plan.point.tolist(), scope.limits.tolist())):
            return Subproblem(goals, scope, plan.x, in_series=True)
        return Subproblem(goals, scope, self._starts.best(goals[0], scope.limits), in_series=True)

    def proven_empty(self, probe: Probe, outcome: Outcome) -> Floats | None:
        if outcome.status is Status.INFEASIBLE:
            return probe.region
        if not (plan := outcome.solution) or (probe.weight and not plan.proven):
            return None
        if probe.weight:
            point = self.steps_of(plan.point)
            # A plan that is better in the main objective must lose that many steps in the others.
            doubt = self._slack(probe.region, point) // probe.weight
            self._heaviest_suffices &= probe.splits or not doubt
            least = point[self.main] - doubt
        else:
            least = self.steps_of(np.full(len(self._steps), plan.bound))[self.main]
        return np.where(self.others, probe.region, least)

    def _merged(self, weight: float) -> Goal:
        return Goal(np.where(self.others, 1.0, weight) / self._steps)

    def _slack(self, region: Floats, point: Floats) -> float:
        """The most steps by which a plan in the region can be worse than the point, over the other objectives."""
        sides = compress(zip(region.tolist(), self._highest, point.tolist(), strict=True), self.others.tolist())
        return float(sum(min(limit - 1, highest) - value for limit, highest, value in sides))
