"""The same model in tonnes and in milligrams has the same front."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from drawn import Drawn
from helpers import SOLVERS_AND_AUTO, run_of, values_of
from lots import WEEKS, Lots
from mip import xsum

import mode_engine
from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.exact import exact
from mode_engine.methods.heuristics import dive
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.modeling.builder import Builder
from mode_engine.solving.subproblem import Scope
from mode_engine.solving.units import units_of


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


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("whole_flows", [False, True])
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 60), marks=pytest.mark.slow)])
def test_flows_of_thousands_are_large_behind_a_gate_of_billions(seeds, whole_flows, solver):
    for model in map(Lots, seeds):
        problem = model.problem(4000, whole_flows=whole_flows, gate=6e5)
        plans = exact(run_of(problem, solver), tolerance=0).solutions
        assert np.array(values_of(problem, plans)) == pytest.approx(np.array(model.front()), abs=1e-6)


@pytest.mark.parametrize("solver", ["highs", "cbc", "tree"])
def test_rows_in_billions_have_the_same_optimum(solver):
    for seed in range(25):
        model = Drawn(seed, 3, 1)
        [program] = model.programs(1)
        values = model.values(program)
        model.rows, model.limits = model.rows * 1e11 / 7, model.limits * 1e11 / 7
        model.check(model.adapter(solver).solve(program), values)


def test_tiny_flows_are_not_called_proven():
    with pytest.warns(UserWarning, match=r"as for made\[\d\], are mostly about \de-08.* in a smaller unit"):
        result = mode_engine.solve(Lots(0).problem(1e-8), optimize="setups", workers=1)
    assert not result.frame["proven"].any()


def test_tiny_floors_under_usual_flows_raise_no_doubt():
    builder = Builder()
    flows = [builder.variable("flow", at, lower=1e-6) for at in range(2)]
    builder.require("capacity", (), xsum(flows) <= 10)
    builder.objective("output", "max", flows[0])
    [plan] = lexicographic_optima(run_of(builder.problem()), [0])
    assert (plan.x[0], plan.certain) == (pytest.approx(10 - 1e-6), True)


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
    assert units_of(problem).doubt
    assert (plan.x.tolist(), plan.certain) == ([10] * 4, True)
