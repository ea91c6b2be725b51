"""The same model in tonnes and in milligrams has the same front."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, run_of, values_of
from mip import xsum

import mode_engine
from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.exact import exact
from mode_engine.methods.heuristics import dive
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.modeling.builder import Builder
from mode_engine.solving.subproblem import Scope
from mode_engine.solving.units import units_of

WEEKS = 8


class Lots:
    """Set up a run in some weeks, and keep stock for the others. The stock's cost is by the tonne in any unit."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.demand, self.setup, self.holding = generator.integers(1, 6, (3, WEEKS)).astype(float)

    def problem(self, per_tonne, integer=True):
        builder = Builder()
        runs = [builder.variable("run", week, upper=1, integer=integer) for week in range(WEEKS)]
        made, stock = (list(builder.amounts(name, range(WEEKS)).values()) for name in ("made", "stock"))
        for week, (before, demand) in enumerate(zip([0, *stock], self.demand.tolist(), strict=False)):
            builder.require("balance", week, before + made[week] - stock[week] == demand * per_tonne)
            builder.require("gate", week, made[week] <= 50 * per_tonne * runs[week])
        for name, costs, amounts in (("setups", self.setup, runs), ("stock", self.holding / per_tonne, stock)):
            builder.objective(name, "min", xsum(cost * x for cost, x in zip(costs.tolist(), amounts, strict=True)))
        return builder.problem()

    def front(self):
        """Each week's demand is made in the last run before it."""
        least = {}
        for later in itertools.product([0, 1], repeat=WEEKS - 1):
            runs = np.array([1, *later])
            made_in = np.maximum.accumulate(runs * np.arange(WEEKS))
            stock = sum(self.demand[week] * self.holding[first:week].sum() for week, first in enumerate(made_in))
            least[runs @ self.setup] = min(stock, least.get(runs @ self.setup, np.inf))
        points = sorted(least.items())
        return [point for at, point in enumerate(points) if all(point[1] < other[1] for other in points[:at])]


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("per_tonne", [1e6, 1e9])
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 60), marks=pytest.mark.slow)])
def test_the_front_is_that_of_trying_every_design(seeds, per_tonne, solver):
    for model in map(Lots, seeds):
        problem = model.problem(per_tonne)
        plans = exact(run_of(problem, solver), tolerance=0).solutions
        assert np.array(values_of(problem, plans)) == pytest.approx(np.array(model.front()), abs=1e-6)
        assert all(plan.certain for plan in plans)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("per_tonne", [1e3, 1e9])
def test_an_lp_takes_a_gain_that_is_tiny_for_each_unit(per_tonne, solver):
    """Runs may be fractions here, so each tonne is made in the cheapest week up to its own."""
    model = Lots(0)
    model.setup = 1 - 1e-4 * np.array([0, 3, 1, 5, 2, 8, 4, 9])
    [plan] = lexicographic_optima(run_of(model.problem(per_tonne, integer=False), solver), [0])
    assert plan.point[0] == pytest.approx(np.minimum.accumulate(model.setup) @ model.demand / 50, rel=1e-7)


def test_a_dive_has_the_bound_of_the_lp_and_a_plan_in_the_users_units():
    model = Lots(1)
    plan = dive(run_of(model.problem(1e9)), 0, pytest.fail)
    assert plan.x[WEEKS : 2 * WEEKS].sum() == pytest.approx(model.demand.sum() * 1e9)
    assert plan.bound == pytest.approx(np.minimum.accumulate(model.setup) @ model.demand / 50)


def test_a_flow_is_fixed_in_the_users_units():
    model = Lots(0)
    problem = model.problem(1e9)
    scope = replace(Scope.whole(problem), fixed={2 * WEEKS: 0.5e9})
    [plan] = lexicographic_optima(run_of(problem, "auto", scope), [1])
    assert (plan.x[2 * WEEKS], plan.point[1]) == pytest.approx((0.5e9, 0.5 * model.holding[0]))


def test_shares_keep_their_unit_and_small_flows_are_left_alone():
    model = Lots(0)
    model.demand[0] = 1
    assert units_of(model.problem(1e9, integer=False)).sizes.tolist() == [1] * WEEKS + [2**29] * 2 * WEEKS
    assert units_of(model.problem(1e3)).sizes is None


def with_a_crumb():
    model = Lots(0)
    model.demand[3] = 1e-8
    return model


def test_large_flows_beside_a_tiny_limit_are_not_called_proven():
    with pytest.warns(UserWarning, match=r"a limit on (made|stock)\[[23]\] is 10, and across so wide a range"):
        result = mode_engine.solve(with_a_crumb().problem(1e9), optimize="setups", workers=1)
    assert not result.frame["proven"].any()


def test_nor_is_such_a_model_plainly_called_infeasible():
    problem = with_a_crumb().problem(1e9)
    closed = replace(problem, upper=np.where(problem.integer, 0.0, problem.upper))
    with pytest.raises(InfeasibleError, match=r"so wide a range.* If they are right:\nThe case has no feasible plan"):
        payoff_table(run_of(closed))


def test_limits_that_are_only_loose_raise_no_doubt():
    builder = Builder()
    flows = [builder.variable("flow", stage, upper=1e9) for stage in range(4)]
    for stage, (before, after) in enumerate(itertools.pairwise(flows)):
        builder.require("passed on", stage, after <= before)
    builder.require("demand", (), flows[-1] >= 10)
    builder.objective("cost", "min", xsum(flows))
    problem = builder.problem()
    [plan] = lexicographic_optima(run_of(problem), [0])
    assert units_of(problem).spread
    assert (plan.x.tolist(), plan.certain) == ([10] * 4, True)
