"""Cuts from rounding sums of rows, by hand and against the best plan in each one's direction."""

import math
from dataclasses import replace

import numpy as np
import pytest
from drawn import Gated, Loose, Stocked, value_and_lps
from mip import xsum
from scipy.sparse import csr_array

from mode_engine.modeling.builder import Builder
from mode_engine.solving import cutting_tree
from mode_engine.solving.highs import Highs
from mode_engine.solving.layout import Layout
from mode_engine.solving.program import Program
from mode_engine.solving.roundings import roundings
from mode_engine.solving.subproblem import Status
from mode_engine.solving.trial import Trial


def cuts_at(builder, point):
    """Each is its factors and then its limit, in multiples of its smallest factor."""
    builder.objective("any", "min", builder.variable("unused"))
    layout = Layout.of(builder.problem(), relaxed=False)
    rows, limits = roundings(layout, layout.integer, np.append(point, [0.0, 0.0]))
    cuts = zip(rows.toarray()[:, :-2], limits, strict=True)
    return [(np.append(row, limit) / np.abs(row[row != 0]).min()).round(9).tolist() for row, limit in cuts]


def haulage(demand, least_by_courier=0.0):
    builder = Builder()
    lorries, carried = builder.variable("lorries", integer=True), builder.variable("carried")
    courier = builder.variable("courier", lower=least_by_courier)
    builder.require("room", (), carried <= 40 * lorries)
    builder.require("demand", (), carried + courier >= demand)
    return builder


def test_two_lorries_leave_the_rest_for_the_courier():
    assert cuts_at(haulage(100), [2.5, 100, 0]) == [[-20, 0, -1, -60]]


def test_a_flow_counts_from_its_bound():
    assert cuts_at(haulage(100, least_by_courier=-10), [2.75, 110, -10]) == [[-30, 0, -1, -80]]


def test_a_flow_with_no_bound_rules_out_a_cut():
    assert cuts_at(haulage(100, least_by_courier=-math.inf), [2.5, 100, 0]) == []


def test_a_demand_that_fills_its_lorries_but_for_an_error_in_the_data_gets_none():
    assert cuts_at(haulage(80.0001), [80.0001 / 40, 80.0001, 0]) == []


def test_a_plan_breaks_none():
    assert cuts_at(haulage(100), [2, 80, 20]) == []


@pytest.mark.parametrize("least_stock", [0, -1e17, -math.inf])
def test_rows_are_summed_to_lose_the_flows_between_them(least_stock):
    builder = Builder()
    lorries, made = builder.variable("lorries", integer=True), builder.variable("made")
    stock, courier = builder.variable("stock", lower=least_stock), builder.variable("courier")
    builder.require("room", (), made <= 40 * lorries)
    builder.require("balance", 1, made - stock == 30)
    builder.require("balance", 2, stock + courier >= 70)
    assert [-20, 0, 0, -1, -60] in cuts_at(builder, [2.5, 100, 70, 0])


@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 600), marks=pytest.mark.slow)], ids=len)
@pytest.mark.parametrize("kind", [Gated, Stocked, Loose])
def test_an_lps_optimum_breaks_each_and_no_plan_does(kind, seeds):
    checked = 0
    for seed in seeds:
        model = kind(seed)
        layout = Layout.of(model.problem(), relaxed=False)
        for costs in (model.costs, model.second):
            lp = Highs(replace(layout.as_lp(), costs=np.append(costs, 0.0)), {})
            if lp.run(math.inf) is not Status.OPTIMAL:
                continue
            x = lp.solution()[0]
            rows, limits = roundings(layout, layout.integer, x)
            assert (rows @ x > limits).all(), seed
            for row, limit in zip(rows.toarray(), limits, strict=True):
                if (most := model.most(row[:-1])) is not None:
                    checked += 1
                    assert most <= limit + 1e-5, seed
    assert checked > len(seeds)


def test_a_trial_keeps_its_gain_with_the_tight_cuts_alone():
    builder = haulage(100)
    builder.objective("any", "min", builder.variable("unused"))
    layout = replace(Layout.of(builder.problem(), relaxed=False), costs=np.array([100.0, 0, 4, 0, 0]))
    trial, at_least = Trial(layout, None, math.inf), (csr_array([[-20.0, 0, -1, 0, 0]] * 2), np.array([-55.0, -60.0]))
    trial.tighten(lambda x: at_least, least_gain=math.inf)
    trial.drop_loose_cuts()
    assert (trial.before, trial.gain, trial.cuts[1].tolist()) == (pytest.approx(250), pytest.approx(30), [-60])


def test_they_spare_a_search_through_lorries_most_of_its_lps(monkeypatch):
    generator, builder, costs = np.random.default_rng(0), Builder(), []
    for lane in range(10):
        lorries, courier = builder.variable("lorries", lane, integer=True), builder.variable("courier", lane)
        builder.require("demand", lane, 40 * lorries + courier >= generator.uniform(50, 200))
        costs.append(generator.uniform(90, 110) * lorries + 5 * courier)
    builder.objective("cost", "min", xsum(costs))
    problem = builder.problem()
    program = Program(np.append(problem.costs[0].coefficients, 0.0), [], {}, math.inf)
    value, lps = value_and_lps(problem, program)
    monkeypatch.setattr(cutting_tree, "roundings", lambda *_: (csr_array((0, len(program.costs))), np.zeros(0)))
    value_without, lps_without = value_and_lps(problem, program)
    assert value == pytest.approx(value_without)
    assert lps < lps_without / 2
