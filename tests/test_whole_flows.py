"""The tree on models whose flows are integers too, by hand and beside HiGHS."""

import itertools
import math
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from drawn import location, value_and_lps
from helpers import InlinePool, run_of
from mip import xsum

from mode_engine.methods.augmecon import augmecon
from mode_engine.modeling.builder import Builder
from mode_engine.solving import ordered_tree, tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.gating import flows_of, wide_gates
from mode_engine.solving.program import Program, Setting
from mode_engine.solving.solver import Solver


def lanes(periods):
    """Three sites serve five customers, at the same costs in every period. Only the rows limit the flows."""
    generator, builder = np.random.default_rng(0), Builder()
    opened, costs = builder.choices("open", range(3)), generator.integers(1, 900, (2, 3, 5)).tolist()
    keys = list(itertools.product(range(3), range(5), range(periods)))
    flows = {key: builder.variable("flow", key, integer=True) for key in keys}
    for site, period in itertools.product(range(3), range(periods)):
        builder.require(
            "gate", (site, period), xsum(flows[site, each, period] for each in range(5)) <= 200 * opened[site]
        )
    for customer, period in itertools.product(range(5), range(periods)):
        served = xsum(flows[each, customer, period] for each in range(3))
        builder.require("demand", (customer, period), served == int(generator.integers(20, 60)))
    for name, own in zip(("cost", "emissions"), costs, strict=True):
        freight = xsum(own[site][customer] * flow for (site, customer, _), flow in flows.items())
        builder.objective(name, "min", freight + 9000 * xsum(opened.values()))
    return builder.problem()


def own_searches_in_a_front(problem):
    asked = set()

    def adapter(problem, setting, relaxed):
        asked.add(setting.solver)
        return Adapter(problem, setting, relaxed)

    assert all(plan.proven for plan in augmecon(run_of(problem, "auto", pool=InlinePool(1, adapter)), 4).solutions)
    return asked & {"enumeration", "tree"}


def test_gates_and_flows_are_told_apart():
    builder = Builder()
    site, served = builder.choices("choice", ["site", "served"]).values()
    lorries, carried, sold, stock = (
        builder.variable(name, integer=True) for name in ("lorries", "carried", "sold", "stock")
    )
    builder.require("gate", (), sold <= 90 * site)
    builder.require("narrow", (), site <= served)
    builder.require("load", (), carried <= 20 * lorries)
    builder.require("packs", (), sold == 6 * carried)
    builder.require("demand", (), sold - stock == 30)
    builder.objective("any", "min", sold)
    problem = builder.problem()
    assert np.array(problem.names)[wide_gates(problem)].tolist() == ["choice[site]", "lorries"]
    assert np.array(problem.names)[flows_of(problem)].tolist() == ["carried", "sold", "stock"]


def test_integers_that_add_room_for_continuous_flows_in_lumps_are_no_flows():
    builder = Builder()
    machines, remade, packs = (builder.variable(name, integer=True) for name in ("machines", "remade", "packs"))
    made = builder.variable("made")
    builder.require("gate", (), machines + remade <= 90 * builder.variable("site", upper=1, integer=True))
    builder.require("room", (), made <= 100 + 40 * machines)
    builder.require("share", (), remade >= 0.2 * made)
    builder.require("packs", (), made == 5 + 24 * packs)
    builder.objective("any", "min", made)
    problem = builder.problem()
    assert np.array(problem.names)[flows_of(problem)].tolist() == ["remade", "packs", "made"]


@pytest.mark.parametrize("most", [np.inf, 60])
def test_whole_flows_behind_gates_go_to_the_tree(most):
    problem = lanes(2)
    assert own_searches_in_a_front(replace(problem, upper=problem.upper.clip(max=most))) == {"tree"}


@pytest.mark.parametrize(("customers", "search"), [(8, "enumeration"), (70, "tree")])
def test_binaries_behind_gates_go_to_the_tree_unless_they_can_be_listed(customers, search):
    problem, _ = location(3, customers)
    problem = replace(problem, integer=np.ones_like(problem.integer), upper=np.ones_like(problem.upper))
    problem = replace(problem, objectives=problem.objectives * 2)
    assert own_searches_in_a_front(problem) == {search}


def between_the_ends(problem):
    cost, emissions = (np.append(each.coefficients, 0.0) for each in problem.costs)
    ends = (
        Adapter(problem, Setting("highs"), False).solve(Program(each, [], {}, math.inf)) for each in (cost, emissions)
    )
    return Program(cost, [(emissions, np.mean([emissions[:-1] @ end.x for end in ends]))], {}, math.inf)


def test_totals_spare_a_search_through_like_periods(monkeypatch):
    program, totals = between_the_ends(problem := lanes(3)), ordered_tree._totals
    value, lps = value_and_lps(problem, program)
    monkeypatch.setattr(ordered_tree, "_totals", lambda *arguments: totals(*arguments)[:0])
    value_without, lps_without = value_and_lps(problem, program)
    assert value == pytest.approx(value_without, abs=1e-3)
    assert lps < lps_without / 4


@pytest.mark.parametrize(("sizes", "kept"), [([4, 4, 8, 4, 1, 1], 4), ([1, 2, 3, 1, 2, 4, 1, 3], 0), ([1, 1], 0)])
def test_flows_whose_costs_tie_by_chance_get_no_totals(sizes, kept):
    builder, prices = Builder(), np.repeat(np.arange(1, len(sizes) + 1), sizes).tolist()
    flows = (price * builder.variable("flow", at, integer=True) for at, price in enumerate(prices))
    builder.objective("cost", "min", xsum(flows))
    problem = builder.problem()
    assert ordered_tree._totals(problem, problem.integer, len(prices)).shape[0] == kept


def test_with_gates_before_flows_a_brief_search_suffices(monkeypatch):
    problem, program = location(8, 12)
    problem = replace(problem, integer=np.ones_like(problem.integer))
    program = replace(program, rows=[(np.append(np.random.default_rng(0).uniform(1, 9, 104), 0.0), 90.0)], brief=True)
    monkeypatch.setattr(tree, "_WHERE_IT_EXCELS", 1)
    ours, theirs = (Adapter(problem, Setting(solver), relaxed=False).solve(program) for solver in ("tree", "highs"))
    assert ours.is_settled
    assert ours.value == pytest.approx(theirs.value)


def test_a_brief_search_goes_on_for_longer_than_with_continuous_flows(monkeypatch):
    monkeypatch.setattr(tree, "_BRIEF_LPS", 5)
    mixed, program = location(4, 8)
    whole, program = replace(mixed, integer=np.ones_like(mixed.integer)), replace(program, brief=True)
    settled = [Adapter(each, Setting("tree"), relaxed=False).solve(program).is_settled for each in (mixed, whole)]
    assert settled == [False, True]


def test_a_dive_rounds_a_gate_before_a_flow_that_is_nearer_to_whole():
    builder = Builder()
    gate, flow = builder.variable("gate", (), 0, 1, True), builder.variable("flow", integer=True)
    builder.require("gate", (), flow <= 100 * gate)
    builder.require("demand", (), flow >= 7.9)
    builder.objective("cost", "min", flow + gate)
    lp = Solver(builder.problem()).relaxation(Program(np.array([1.0, 1.0, 0.0]), [], {}, math.inf), math.inf, None)
    with mock.patch.object(lp, "solve", wraps=lp.solve) as solve:
        assert lp.dive(lp.solve(lp.lower, lp.upper), dead_ends=0).x.tolist() == [1, 8]
    assert [call.args[0].tolist() for call in solve.call_args_list[:3]] == [[0, 0], [1, 0], [1, 8]]


def test_beside_continuous_flows_the_front_is_that_of_highs():
    problem = lanes(2)
    problem = replace(problem, integer=problem.integer & (np.arange(len(problem.lower)) < 25))
    fronts = ([plan.point for plan in augmecon(run_of(problem, solver), 5).solutions] for solver in ("auto", "highs"))
    np.testing.assert_allclose(*fronts, rtol=1e-6)
