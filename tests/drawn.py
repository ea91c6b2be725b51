"""Random small programs, with their answers from trying every design."""

import itertools
import math
from unittest import mock

import numpy as np
import pytest
from mip import xsum
from scipy.optimize import linprog

from mode_engine.modeling.builder import Builder
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.leaves import LeafSolver
from mode_engine.solving.program import Program, Setting
from mode_engine.solving.subproblem import Status


class Drawn:
    """Integers with small ranges, then `flows` continuous columns. Some rows are equalities, and ties are common."""

    def __init__(self, seed, integers, flows):
        self.generator = generator = np.random.default_rng(seed)
        self.integers, width = integers, integers + flows
        self.lower = np.append(generator.integers(-1, 1, integers), np.zeros(flows))
        self.upper = np.append(np.ones(integers), generator.choice([3.5, 40], flows))
        self.rows = generator.integers(-4, 9, (generator.integers(1, 5), width)).astype(float)
        self.equal = generator.random(len(self.rows)) < 0.3
        inside = np.append(generator.integers(0, 2, integers), generator.uniform(0, 3, flows))
        self.limits = self.rows @ inside + ~self.equal * generator.integers(0, 4, len(self.rows))
        self.costs, self.second = generator.integers(-9, 10, (2, width)) * generator.choice([1, 0.37, 1e3])
        ranges = (range(int(low), 2) for low in self.lower[:integers])
        self.designs = np.array(list(itertools.product(*ranges)), dtype=float)

    def adapter(self, search):
        return Adapter(self.problem(), Setting(search), relaxed=False)

    def problem(self):
        builder = Builder()
        x = [
            builder.variable("x", at, lower=low, upper=high, integer=at < self.integers)
            for at, (low, high) in enumerate(zip(self.lower.tolist(), self.upper.tolist(), strict=True))
        ]
        for at, (row, limit) in enumerate(zip(self.rows.tolist(), self.limits.tolist(), strict=True)):
            total = xsum(factor * variable for factor, variable in zip(row, x, strict=True))
            builder.require("row", at, total == limit if self.equal[at] else total <= limit)
        builder.objective("any", "min", xsum(x))
        return builder.problem()

    def programs(self, count):
        """As along a front: the limit on the second cost moves, at times beyond reach."""
        for share in self.generator.uniform(-0.6, 0.3, count):
            limit = share * np.abs(self.second).sum() + 0.01
            fixed = {0: 1.0} if self.generator.random() < 0.2 else {}
            rows, resumes = [(np.append(self.second, 0.0), limit)], self.generator.random() < 0.8
            yield Program(np.append(self.costs, 0.0), rows, fixed, math.inf, resumes=resumes)

    def values(self, program):
        """Of each design, and infinite where it has no plan."""
        rows = np.vstack([self.rows, -self.rows[self.equal], self.second])
        limits = np.concatenate([self.limits, -self.limits[self.equal], [program.rows[0][1]]])
        lefts, flows = limits - self.designs @ rows[:, : self.integers].T, slice(self.integers, None)
        if self.costs[flows].size:
            bounds = np.column_stack([self.lower, self.upper])[flows]
            solved = (linprog(self.costs[flows], rows[:, flows], left, bounds=bounds) for left in lefts)
            rest = np.array([each.fun if each.success else np.inf for each in solved])
        else:
            rest = np.where((lefts >= 0).all(axis=1), 0.0, np.inf)
        allowed = self.designs[:, 0] == 1 if program.fixed else True
        return np.where(allowed, self.designs @ self.costs[: self.integers] + rest, np.inf)

    def check(self, answer, values):
        if np.isinf(values.min()):
            assert answer.status is Status.INFEASIBLE
            return
        assert answer.status is Status.OPTIMAL
        own = values[(self.designs == answer.x[: self.integers].round()).all(axis=1)].item()
        assert (own, self.costs @ answer.x, answer.bound) == pytest.approx((values.min(),) * 3, rel=1e-6, abs=1e-5)
        assert answer.value == pytest.approx(self.costs @ answer.x, abs=1e-9)
        for column, value in answer.held.items():
            assert (self.designs[values <= values.min() + 1e-6, column] == value).all(), "a tie was lost"


def location(sites, customers, big=999):
    """A Problem and its Program. Any site could serve all, so the LP is weak."""
    generator, builder = np.random.default_rng(0), Builder()
    opened = builder.choices("open", range(sites))
    lanes = list(itertools.product(range(sites), range(customers)))
    served = {lane: builder.variable("served", lane) for lane in lanes}
    for site in range(sites):
        builder.require("gate", site, xsum(served[site, each] for each in range(customers)) <= big * opened[site])
    for customer in range(customers):
        builder.require("demand", customer, xsum(served[each, customer] for each in range(sites)) == 2)
    freight = xsum(generator.uniform(1, 20) * flow for flow in served.values())
    builder.objective("cost", "min", freight + 40 * xsum(opened.values()))
    problem = builder.problem()
    return problem, Program(np.append(problem.costs[0].coefficients, 0.0), [], {}, math.inf)


def value_and_lps(problem, program):
    with mock.patch.object(LeafSolver, "solve", autospec=True, side_effect=LeafSolver.solve) as solve:
        return Adapter(problem, Setting("tree"), relaxed=False).solve(program).value, solve.call_count
