"""Rows of large or widely spread numbers, where a solver on its own finds no plan."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, InlinePool, IntegerModel, run_of, small_model

from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.exact import exact
from mode_engine.methods.goals import single
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.layout import Layout
from mode_engine.solving.program import Answer
from mode_engine.solving.race import Race
from mode_engine.solving.shortcut import Shortcut
from mode_engine.solving.subproblem import Scope, Status, Subproblem


def most_x(rows, solver, integer=True, pool=None):
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], rows(x, y)), integer)
    [outcome] = run_of(problem, solver, pool=pool).solve_all([Subproblem((single(problem, 0),), Scope.whole(problem))])
    return outcome


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize(
    ("rows", "most"),
    [
        (lambda x, y: [9e10 * x <= 1.5e10], 0),
        (lambda x, y: [1e10 * x + 9e10 * y == 1e10, 2e6 * x + 9e6 * y == 2e6], 1),
        (lambda x, y: [4.02e10 * x + 6.03e10 * y == 8.039999999999998e10], 2),
        (lambda x, y: [4e10 * x + 6e10 * y <= 8e10 - 1], 1),
        (lambda x, y: [-4e10 * x - 6e10 * y >= -8e10 + 1], 1),
        (lambda x, y: [40000000001 * x + 6e10 * y == 80000000001.99998], 2),
        (lambda x, y: [4e10 * x + 6e10 * y == 8e10 + 1], None),
    ],
    ids=["below a step", "equations", "rounded limit", "one less", "one more", "no common step", "between steps"],
)
def test_large_multiples_of_integers_keep_their_plans(rows, most, solver):
    plan = most_x(rows, solver)
    assert (plan.status, plan.solution and plan.solution.x[0]) == (
        Status.INFEASIBLE if most is None else Status.OPTIMAL,
        most,
    )


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seeds", [(5, 43, 45), pytest.param(range(300), marks=pytest.mark.slow)])
def test_budgets_in_billions_with_no_common_step_have_the_front_of_enumeration(seeds, solver):
    for seed in seeds:
        generator = np.random.default_rng(seed)
        prices, gains = generator.integers(-(10**11) // 4, 10**11, (2, 8)), generator.integers(-50, 50, (2, 8))
        model = IntegerModel(prices, abs(prices).sum(axis=1) // 3, 1, gains, np.ones(2), np.zeros(2), ["min", "max"])
        plans = exact(run_of(model.problem(), solver)).solutions
        assert sorted(model.score(plan.x) for plan in plans) == model.efficient()


def test_the_least_change_to_such_a_budget_is_found():
    def describe(x, y):
        rows = [45281e8 * x - 22420e8 * y <= -22420e8, 88840e8 * x + 84908e8 * y <= 84907e8, x <= 2, y <= 2]
        return [("max", x), ("max", y)], rows

    with pytest.raises(InfeasibleError, match=r"least change .* raise the limit of row\[2\] by 100,000,000\."):
        payoff_table(run_of(small_model(describe), "auto"))


def test_one_small_price_among_them_makes_no_integer_on_which_highs_can_hang():
    prices, gains = np.array([[22 / 3, 9 * 10**11 + 1, 8 * 10**11]]), np.ones((2, 3))
    model = IntegerModel(prices, np.array([2 * 10**12]), 3, gains, np.ones(2), np.zeros(2), ["min", "max"])
    layout = Layout.of(model.problem(), relaxed=False)
    assert 3 < layout.upper[layout.integer].max() < 2**31


def denying(liars, others=None):
    class Double(Adapter):
        def solve(self, program):
            if self._setting.solver in liars:
                return Answer(Status.INFEASIBLE, solver=self._setting.solver)
            return others or super().solve(program)

    return InlinePool(adapter=Double)


def wide(x, y):
    return [x + 1e-7 * y <= 2, x + y <= 5]


@pytest.mark.parametrize(("solver", "rows"), [("highs", wide), ("cbc", wide), ("cbc", lambda x, y: [x + y <= 2])])
def test_the_other_solver_overturns_a_false_no_plan(solver, rows):
    plan = most_x(rows, solver, integer=False, pool=denying([solver])).solution
    assert (plan.x[0], plan.proven) == (pytest.approx(2), True)


def test_so_it_does_where_cbc_has_come_to_lead_under_auto(monkeypatch):
    monkeypatch.setattr(Shortcut, "solve", lambda self, program: self._solvers(program))
    monkeypatch.setattr(Race, "solve", lambda self, program: self._ask("cbc", program))
    problem = replace(small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 2])), integer=np.array([1, 0]) > 0)
    [plan] = lexicographic_optima(run_of(problem, "auto", pool=denying(["cbc"])), [0])
    assert (plan.x[0], plan.proven) == (2, True)


@pytest.mark.parametrize("claim", [Answer(Status.OPTIMAL, np.array([9.0, 9.0]), -9.0), Answer(Status.UNKNOWN)])
def test_it_takes_a_valid_plan_to_do_so(claim):
    assert most_x(wide, "highs", integer=False, pool=denying(["highs"], claim)).status is Status.INFEASIBLE


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
def test_on_plain_integers_one_solver_is_enough(solver):
    outcome = most_x(lambda x, y: [2 * x + 2 * y == 3, x <= 5, y <= 5], solver)
    assert (outcome.status, outcome.solves) == (Status.INFEASIBLE, 1)
