"""Prices of eight to twelve digits, and a limit at a plan's cost or just below. The answers come from enumeration."""

import itertools
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from helpers import SOLVERS, SOLVERS_AND_AUTO, run_of, small_model
from mip import xsum

import mode_engine
from mode_engine.files.restrictions import parse_scope
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import lexicographic_optima
from mode_engine.modeling.builder import Builder
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Program, Setting
from mode_engine.solving.subproblem import Scope

PROJECTS = 7
MANY = pytest.param(range(100), marks=pytest.mark.slow)


class Portfolio:
    """Prices and the limit count in steps, of which the model has `parts` to a unit."""

    def __init__(self, seed, parts=1, tiny=False):
        generator = np.random.default_rng(seed)
        digits, self.parts = int(generator.integers(8, 13)), parts
        self.prices = generator.integers(10**digits // 20, 10**digits, PROJECTS)
        self.prices[0] = generator.integers(1, 50) if tiny else -self.prices[0] // 4
        self.gains = generator.integers(1, 50, (2, PROJECTS))
        self.plans = np.array(list(itertools.product(range(3), repeat=PROJECTS)))
        affordable = self.plans[self.plans @ self.prices <= self.prices.sum()]
        self.cost_of_best = int(affordable[(affordable @ self.gains[0]).argmax()] @ self.prices)
        self.limit = self.cost_of_best - seed % 3
        self.builder = Builder()
        self.x = [self.builder.variable("x", at, upper=2, integer=True) for at in range(PROJECTS)]
        self.cost = self.total(self.prices / parts)

    def total(self, factors):
        return xsum(factor * variable for factor, variable in zip(factors.tolist(), self.x, strict=True))

    def problem(self, *rows):
        for number, row in enumerate(rows):
            self.builder.require("row", number, row)
        for number, gains in enumerate(self.gains):
            self.builder.objective(f"gain{number}", "max", self.total(gains))
        return self.builder.problem()

    def front(self):
        front = []
        for point in sorted((self.plans[self.plans @ self.prices <= self.limit] @ self.gains.T).tolist(), reverse=True):
            if not front or point[1] > front[-1][1]:
                front.append(point)
        return front

    def points(self, plans):
        assert all(plan.certain and plan.x[:PROJECTS].astype(int) @ self.prices <= self.limit for plan in plans)
        return [(self.gains @ plan.x[:PROJECTS]).tolist() for plan in plans]


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("kind", [{}, {"parts": 100}, {"tiny": True}], ids=["whole", "cents", "one tiny price"])
@pytest.mark.parametrize("seeds", [range(4), MANY])
def test_a_budget_holds_to_the_last_digit(seeds, kind, solver):
    for model in (Portfolio(seed, **kind) for seed in seeds):
        front = exact(run_of(model.problem(model.cost <= model.limit / model.parts), solver))
        assert (model.points(front.solutions), front.coverage_gap) == (model.front(), 0)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seeds", [range(6), MANY])
def test_so_it_does_where_a_bound_of_a_billion_stands_for_none(seeds, solver):
    for model in map(Portfolio, seeds):
        problem = model.problem(model.cost <= model.limit, *(each <= 2 for each in model.x))
        front = exact(run_of(replace(problem, upper=np.full(PROJECTS, 1e9)), solver))
        assert (model.points(front.solutions), front.coverage_gap) == (model.front(), 0)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seeds", [range(4), MANY])
def test_so_it_does_beside_a_flow_behind_a_big_m(seeds, solver):
    for model in map(Portfolio, seeds):
        flow, gate = model.builder.variable("flow"), model.builder.variable("open", upper=1, integer=True)
        problem = model.problem(-1 * model.cost >= -model.limit, flow <= 2e6 * gate, flow >= 5)
        plans = lexicographic_optima(run_of(problem, solver), [0, 1])
        assert model.points(plans) == [model.front()[0], model.front()[-1]]


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("parts", [1, 100])
@pytest.mark.parametrize("seeds", [range(6), MANY])
def test_so_does_a_limit_on_an_objective(seeds, parts, solver):
    for model in (Portfolio(seed, parts) for seed in seeds):
        model.builder.objective("cost", "min", model.cost)
        problem = model.problem()
        scope = Scope.whole(problem).narrowed(np.array([model.limit / parts, np.inf, np.inf]))
        [[gain, _]] = model.points(lexicographic_optima(run_of(problem, solver, scope), [1]))
        assert gain == model.front()[0][0]


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize(("as_objective", "miss"), [(False, 1e-11), (True, 3e-9)])
@pytest.mark.parametrize("seeds", [range(12), MANY])
def test_a_plan_that_misses_a_limit_on_discounted_prices_takes_no_other_with_it(seeds, as_objective, miss, solver):
    for model in (Portfolio(seed, 1.07**3) for seed in seeds):
        model.limit = model.cost_of_best * (1 - miss)
        limit, typical = model.limit / model.parts, np.median(abs(model.prices))
        model.builder.objective("cost", "min", model.cost)
        problem = model.problem(*([] if as_objective else [model.cost <= limit]))
        scope = Scope.whole(problem).narrowed(np.array([limit if as_objective else np.inf, np.inf, np.inf]))
        [plan] = lexicographic_optima(run_of(problem, solver, scope), [1])
        assert model.gains[0] @ plan.x >= model.front()[0][0]
        assert model.prices @ plan.x <= model.limit + 2e-9 * abs(model.prices) @ plan.x + as_objective * typical / 1e6


def test_nsga2_keeps_such_a_limit_too():
    for model in (Portfolio(seed, 100) for seed in (1, 2, 4, 5)):
        model.builder.objective("cost", "min", model.cost)
        require = f"cost<={Decimal(model.limit) / 100}"
        result = mode_engine.front(model.problem(), "nsga2", generations=20, require=require, workers=1)
        assert (result.variables.to_numpy(int) @ model.prices).max() <= model.limit


@pytest.mark.parametrize(
    ("price", "limit"), [(12.34, "98765432113.79"), (1234567.81, "98766666669.26")], ids=["on a lattice", "finer"]
)
@pytest.mark.parametrize("relation", ["<=", ">="])
def test_a_typed_limit_admits_the_plan_that_meets_it_beside_a_large_constant(relation, price, limit):
    problem = small_model(lambda x, y: ([("min", price * x + 0.01 * y + 98765432101.45), ("max", y)], [x == 1]))
    problem = replace(problem, upper=np.array([1.0, 99.0]))
    for cents in range(20):
        scope = parse_scope(problem, [f"f1{relation}{Decimal(limit) + Decimal(cents) / 100}"], [])
        [plan] = lexicographic_optima(run_of(problem, scope=scope), [int(relation == "<=")])
        assert plan.x[1] == cents


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("as_two_rows", [False, True])
def test_each_solver_on_its_own_finds_the_plan_of_an_equation(as_two_rows, solver):
    for model in map(Portfolio, range(20)):
        cost, limit = model.cost, model.cost_of_best
        problem = model.problem(*([cost <= limit, cost >= limit] if as_two_rows else [cost == limit]))
        answer = Adapter(problem, Setting(solver), False).solve(Program(np.append(-model.gains[1], 0.0), [], {}, 60))
        assert answer.x.round().astype(int) @ model.prices == limit


@pytest.mark.parametrize(
    ("price", "integer", "broken"), [(7e10, True, "row[1]"), (7e10, False, None), (7e9 / 3, True, None)]
)
def test_only_a_budget_is_checked_more_finely_than_the_solvers_work(price, integer, broken):
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [5e10 * x + price * y <= 5e10 + price - 1]), integer)
    assert problem.violation(np.ones(2)) == broken
