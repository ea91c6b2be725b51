"""Random small programs, with their answers from trying every design."""

import itertools
import math
from functools import cached_property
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

    @cached_property
    def designs(self):
        bounds = zip(self.lower[: self.integers], self.upper[: self.integers], strict=True)
        return np.array(list(itertools.product(*(range(int(low), int(high) + 1) for low, high in bounds))), dtype=float)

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

    def most(self, row):
        """In any plan."""
        rows, limits = np.vstack([self.rows, -self.rows[self.equal]]), [*self.limits, *-self.limits[self.equal]]
        whole = np.arange(len(row)) < self.integers
        bounds = np.where(whole, [np.ceil(self.lower), np.floor(self.upper)], [self.lower, self.upper]).T
        best = linprog(-row, rows, limits, bounds=bounds, integrality=whole, options={"mip_rel_gap": 0})
        return -best.fun if best.success else None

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


class Gated(Drawn):
    """Three sites buy, and serve three customers. The last site has two integers, and each may hold a pitfall."""

    def __init__(self, seed):
        self.generator = generator = np.random.default_rng(seed)
        self.integers = 4
        self.lower = np.where(generator.random(16) < np.where(np.arange(16) == 2, 0.3, 0.04), -1.0, 0.0)
        self.upper = np.append(generator.choice([1.0, 1.0, 2.0], 4), generator.choice([9, np.inf, np.inf], 12))
        self.costs, self.second = generator.uniform(0, 1, (2, 16)) * np.repeat([60, 2, 9], [4, 3, 9])
        self.draw_rows(generator, np.eye(16))

    def draw_rows(self, generator, units):
        opened, bought, served = units[:4], units[4:7], units[7:].reshape(3, 3, 16)
        sizes = generator.integers(8, 60, (4, 1)) * opened
        gated = bought if generator.random() < 0.5 else served.sum(axis=1)
        capacities = gated - [sizes[0], sizes[1], sizes[2] + sizes[3]]
        balances = served.sum(axis=1) - generator.choice([1, 0.7, 1.5], (3, 1)) * bought
        balances[0] -= bought[1] * (generator.random() < 0.3)
        self.rows = np.vstack([capacities, balances, served.sum(axis=0)])
        self.limits = np.append(3.0 * (generator.random(6) < 0.1), generator.uniform(2, 12, 3))
        self.equal = np.append([False] * 3, [*(generator.random(3) < 0.5), True, True, True])

    def programs(self, count):
        for share in self.generator.uniform(0.3, 1.2, count):
            rows = [(np.append(self.second, 0.0), share * self.second.sum())]
            yield Program(np.append(self.costs, 0.0), rows, {}, math.inf, resumes=True)


class Stocked(Gated):
    """Four periods with a setup each. Stock may shrink or grow, and other columns enter anywhere, with either sign."""

    def draw_rows(self, generator, units):
        setups, made, stock, others = units.reshape(4, 4, 16)
        gates = made + others * (generator.random((4, 1)) < 0.3) - generator.integers(20, 60, (4, 1)) * setups
        balances = made - stock + generator.choice([1, 1, 0.8, 1.3]) * np.eye(4, k=-1) @ stock
        balances += generator.choice([0] * 20 + [1, -1, 0.5], (4, 16)) * np.repeat([1, 1, 0, 3], 4)
        self.rows = np.vstack([gates, balances])
        self.limits = np.append(np.zeros(4), generator.uniform(2, 9, 4) * generator.choice([1] * 8 + [0, -1], 4))
        self.equal = np.append([False] * 4, generator.random(4) < 0.9)
        self.upper[4:] = self.upper[4:].clip(max=99)


class Loose(Drawn):
    """Three integers whose bounds may be fractions, and flows with any bounds or none. Rows come at any scale."""

    def __init__(self, seed):
        super().__init__(seed, integers=3, flows=5)
        generator, inside = self.generator, np.append([0, 1, 1], self.generator.uniform(1, 3, 5))
        self.lower = np.append(generator.choice([0, -1.5], 3), generator.choice([0, 0, 0.7, -2, -np.inf], 5))
        self.upper = np.append(generator.choice([1, 2.5], 3), generator.choice([3, 8.3, np.inf], 5))
        # The first rows keep the flows within reach, with no bound to show it.
        fences = np.kron(np.eye(8)[3:], [[1], [-1]]) - np.eye(8)[generator.integers(0, 3, 10)] * 12.6
        sizes = generator.uniform(-4, 9, (4, 8)).round(1) * 10.0 ** generator.integers(-2, 4, (4, 1))
        self.rows = np.vstack([fences, sizes * (generator.random((4, 8)) < 0.5) + np.eye(8)[3:7]])
        self.equal = np.append([False] * 10, generator.random(4) < 0.4)
        self.limits = self.rows @ inside + ~self.equal * generator.uniform(0, 2, 14)
        self._reached = self.second @ inside

    def programs(self, count):
        for share in self.generator.uniform(-0.1, 0.5, count):
            rows = [(np.append(self.second, 0.0), self._reached + share * np.abs(self.second).sum())]
            yield Program(np.append(self.costs, 0.0), rows, {}, math.inf, resumes=True)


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
