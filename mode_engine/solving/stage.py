"""One goal of a subproblem, in the units that the solvers see, with the check of any plan for it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats
from ..core.linear import Linear
from ..core.problem import Problem
from .program import Prices, Program, unlike
from .subproblem import Goal, Options, Scope


@dataclass(frozen=True, eq=False)
class Fence:
    """`cost <= limit`."""

    cost: Linear
    limit: float

    def row(self, slack: float) -> tuple[Floats, float]:
        limit = self.cost.floor(self.limit)
        # Both solvers have called a limit infeasible that a known plan meets exactly.
        if not self.cost.step:
            limit += slack * abs(limit)
        return _with_distance(self.cost.scaled, 0.0), limit


def fences_of(problem: Problem, scope: Scope) -> list[Fence]:
    fences = []
    for cost, limit, floor in zip(problem.costs, scope.limits.tolist(), scope.floors.tolist(), strict=True):
        if math.isfinite(limit):
            fences.append(Fence(cost, limit))
        if math.isfinite(floor):
            fences.append(Fence(replace(cost, coefficients=-cost.coefficients), -floor))
    return fences


class Stage:
    def __init__(self, problem: Problem, goal: Goal, fences: Sequence[Fence], fixed: Mapping[int, float]) -> None:
        self._problem, self._goal, self._fences, self._fixed = problem, goal, fences, fixed
        self._cost = _cost_of(problem, goal)

    def program(self, options: Options, start: Floats | None, slack: float) -> Program:
        start = self.with_distance(start)
        absolute_gap = tolerances.LATTICE_GAP if self._cost.on_lattice else 0.0
        return Program(
            *(self._costs(), self._rows(slack), self._fixed, options.seconds_left(), start, absolute_gap, options.gap),
            wants_plan=start is None and math.isfinite(options.deadline),
            noise=self.noise,
        )

    def with_distance(self, x: Floats | None) -> Floats | None:
        return None if x is None else _with_distance(x, self._distance(x))

    def rivals(self, options: Options, x: Floats) -> Program:
        """For a plan with other binaries than x that comes near its value, or beats it."""
        program = self.program(options, None, tolerances.ROUNDOFF)
        rows = [*program.rows, unlike(x, self._problem.integer)]
        return replace(program, rows=rows, cutoff=self.value(x) + tolerances.NEAR * self.noise(x))

    def completion(self, x: Floats, held: Flags, slack: float, seconds: float) -> Program:
        """The LP that finds the best other values for the `held` integers of x."""
        whole = np.flatnonzero(held)
        fixed = dict(zip(whole.tolist(), self._problem.rounded(x)[whole].tolist(), strict=True)) | dict(self._fixed)
        return Program(self._costs(), self._rows(slack), fixed, seconds)

    def checked(self, x: Floats | None) -> Floats | None:
        """The plan with exact integers, if it then meets the Problem, the fences and the fixed values."""
        if x is None:
            return None
        if self._fixed:
            x = x.copy()
            x[list(self._fixed)] = list(self._fixed.values())
        x = self._problem.settle(x)
        return x if not self._problem.violation(x) and self._is_fenced(x) else None

    def checked_start(self, x: Floats | None) -> Floats | None:
        """The same, where x is likely to be the start of the subproblem before."""
        if x is None or self._fixed:
            return self.checked(x)
        plan = _valid(self._problem, _Equal(x))
        return plan if plan is not None and self._is_fenced(plan) else None

    def value(self, x: Floats) -> float:
        """The goal, in the solver's units."""
        return float(self._cost.scaled @ x) + self._distance(x)

    def in_costs(self, value: float) -> float:
        return value * self._cost.unit

    def in_units(self, cost: float) -> float:
        return cost / self._cost.unit

    def noise(self, x: Floats) -> float:
        """The largest difference in `value` that tells nothing."""
        if self._cost.on_lattice:
            return tolerances.LATTICE_NOISE
        size = self._cost.size(x)
        if term := self._goal.tchebycheff:
            size += max(slope * cost.size(x) for slope, cost in zip(term.slopes, self._problem.costs, strict=True))
        return tolerances.FEASIBILITY + tolerances.PROOF * size / self._cost.unit

    def may_be_unbounded(self) -> bool:
        """As far as the bounds of the variables tell."""
        gain = replace(self._cost, coefficients=-self._cost.coefficients)
        return bool(self._goal.tchebycheff) or math.isinf(gain.highest(self._problem.lower, self._problem.upper))

    def holding(self, x: Floats) -> list[Fence]:
        """The fences of the next stage, which may not undo what x has reached."""
        held = self._problem.costs if self._goal.tchebycheff else (self._cost,)
        return [*self._fences, *(Fence(cost, float(cost.coefficients @ x)) for cost in held)]

    def tied_costs(self, x: Floats, prices: Prices) -> Floats:
        """The least of each cost among the plans that are as good as x. Slack in a limit with a price would show."""
        lead = max(self.value(x) - prices.bound, 0.0) + tolerances.ROUNDOFF * self._cost.size(x) / self._cost.unit
        least = {
            fence.cost: (fence.row(0.0)[1] - lead / price) * fence.cost.unit
            for fence, price in zip(self._fences, prices.of_rows.tolist(), strict=False)
            if price > 0
        }
        return np.array([least.get(cost, -math.inf) for cost in self._problem.costs])

    def is_settled_by(self, x: Floats, least_costs: Floats) -> bool:
        """Whether x is optimal, given that no plan has a cost below these."""
        weights = self._goal.weights
        if self._goal.tchebycheff or (weights < 0).any():
            return False
        bound = self.in_units(float(weights[weights > 0] @ least_costs[weights > 0]))
        return self.value(x) - bound <= self.noise(x)

    def _is_fenced(self, x: Floats) -> bool:
        return all(fence.cost.within(x, fence.limit) for fence in self._fences)

    def _distance(self, x: Floats) -> float:
        return self._goal.distance(self._problem.point(x)) / self._cost.unit if self._goal.tchebycheff else 0.0

    def _costs(self) -> Floats:
        return _with_distance(self._cost.scaled, 1.0 if self._goal.tchebycheff else 0.0)

    def _rows(self, slack: float) -> list[tuple[Floats, float]]:
        rows = [fence.row(slack) for fence in self._fences]
        if term := self._goal.tchebycheff:
            for cost, slope, reference in zip(self._problem.costs, term.slopes, term.reference, strict=True):
                if slope:
                    row = _with_distance(cost.scaled, -self._cost.unit / (slope * cost.unit))
                    rows.append((row, reference / cost.unit))
        return rows


@dataclass(frozen=True, eq=False)
class _Equal:
    """A key for a cache of one. To compare two plans is quicker than to hash one."""

    x: Floats

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Equal) and np.array_equal(self.x, other.x)


@lru_cache(maxsize=1)
def _valid(problem: Problem, start: _Equal) -> Floats | None:
    x = problem.settle(start.x)
    return None if problem.violation(x) else x


def _cost_of(problem: Problem, goal: Goal) -> Linear:
    if term := goal.tchebycheff:
        moves = [slope * cost.unit for slope, cost in zip(term.slopes, problem.costs, strict=True) if slope]
        return Linear(weighted(problem, goal.weights), float(np.sqrt(min(moves) * max(moves))), on_lattice=False)
    return _plain_cost(problem, tuple(goal.weights.tolist()))


# The subproblems of a front share their goals.
@lru_cache(maxsize=2)
def _plain_cost(problem: Problem, weights: tuple[float, ...]) -> Linear:
    return Linear.of(weighted(problem, np.array(weights)), problem.integer)


def weighted(problem: Problem, weights: Floats) -> Floats:
    return np.asarray(weights @ np.array([cost.coefficients for cost in problem.costs]))


def _with_distance(columns: Floats, entry: float) -> Floats:
    return np.concatenate((columns, [entry]))
