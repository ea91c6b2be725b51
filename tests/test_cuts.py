"""The tree's links and quotas, and its search with all kinds of cuts: by hand and against trying every design."""

import math
from dataclasses import replace

import numpy as np
import pytest
from cases import problem_of
from drawn import Gated, Loose, Stocked, location, value_and_lps
from helpers import small_model
from mip import xsum
from mip.highs import highslib
from scipy.sparse import csr_array

from mode_engine.modeling.builder import Builder
from mode_engine.solving import cutting_tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.gating import Gating
from mode_engine.solving.highs import Highs
from mode_engine.solving.layout import Layout
from mode_engine.solving.leaves import LeafSolver
from mode_engine.solving.links import links_of
from mode_engine.solving.program import Setting
from mode_engine.solving.quotas import quota
from mode_engine.solving.subproblem import Status
from mode_engine.solving.tree import Tree, _Lore


@pytest.fixture
def adopted(monkeypatch):
    """Every search tries cuts at once, and keeps any that gain. It lists the trees that have begun anew."""
    trees, begins_anew = [], cutting_tree.CuttingTree._begins_anew
    monkeypatch.setattr(cutting_tree, "_LONG", 1)
    monkeypatch.setattr(cutting_tree, "_WORTHWHILE", 0)
    monkeypatch.setattr(
        cutting_tree.CuttingTree,
        "_begins_anew",
        lambda tree, *rest: begins_anew(tree, *rest) and not trees.append(tree),
    )
    return trees


@pytest.mark.parametrize("model", [Gated, Stocked])
def test_a_tree_that_begins_anew_does_not_solve_the_lp_of_its_trial_again(monkeypatch, adopted, model):
    def counted(lp, *arguments):
        solved = solve(lp, *arguments)
        at_first_lps.setdefault(len(adopted), lp.pivots)
        return solved

    solve, at_first_lps = LeafSolver.solve, {}
    monkeypatch.setattr(LeafSolver, "solve", counted)
    for drawn in map(model, range(12)):
        drawn.adapter("tree").solve(next(drawn.programs(1)))
    assert len(adopted) >= 3
    assert at_first_lps.pop(0) > 0
    assert set(at_first_lps.values()) == {0}


def test_a_basis_from_outside_keeps_the_place_of_its_limit_beside_cuts(monkeypatch, adopted):
    problem, program = location(4, 6)
    adapter = Adapter(problem, Setting("tree"), relaxed=False)
    adapter.solve(program)
    limited = replace(program, rows=[(np.append(-1.0 * problem.integer, 0.0), -3.5)])
    root = Adapter(problem, Setting("highs"), relaxed=True).solve(limited).basis
    given, set_basis = [], Highs.set_basis
    monkeypatch.setattr(Highs, "set_basis", lambda lp, basis: given.append(basis) or set_basis(lp, basis))
    monkeypatch.setattr(Tree, "_lore_of", lambda _, layout, *rest: _Lore(layout, *np.zeros((2, 2, 4))))
    adapter.solve(replace(limited, basis=root))
    *own, limit = root.tolist()
    slack, cuts = highslib.kHighsBasisStatusBasic, len(given[0]) - len(root)
    assert (cuts > 0, limit != slack) == (True, True)
    assert given[0].tolist() == [*own, *[slack] * cuts, limit]


def links_in(problem):
    return links_of(problem, Gating.of(problem))


def test_each_flow_is_tied_to_all_sizes_of_its_site_also_beyond_a_balance():
    builder = Builder()
    small, large = builder.choices("open", ["small", "large"]).values()
    bought, north, south = builder.variable("bought"), builder.variable("north", upper=3), builder.variable("south")
    for period in range(2):
        builder.require("capacity", period, 20 * small + 50 * large >= bought)
    builder.require("balance", (), north + south == 0.5 * bought)
    builder.require("demand", (), 2 * south <= 14)
    builder.objective("any", "min", bought)
    expected = [[-20, -20, 1, 0, 0], [-7, -7, 0, 0, 1], [-3, -3, 0, 1, 0]]
    links = links_in(builder.problem()).toarray().round(6).tolist()
    assert sorted(link for link in links if any(link[2:])) == expected


def test_lots_are_tied_to_the_demand_of_each_run_of_periods_also_across_one_with_none():
    builder, stock = Builder(), 0
    for period, demand in enumerate([4, 0, 7]):
        setup, made = builder.variable("setup", period, 0, 1, True), builder.variable("made", period)
        before, stock = stock, builder.variable("stock", period)
        builder.require("gate", period, made <= 50 * setup)
        builder.require("balance", period, before + made - stock == demand)
    builder.objective("any", "min", stock)
    problem = builder.problem()
    links = [{problem.names[at]: link[at] for at in np.flatnonzero(link)} for link in links_in(problem).toarray()]
    assert {"made[0]": 1, "setup[0]": -4, "stock[0]": -1} in links
    setups = {"setup[0]": -11, "setup[1]": -7, "setup[2]": -7}
    assert {"made[0]": 1, "made[1]": 1, "made[2]": 1, **setups, "stock[2]": -1} in links


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 500), marks=pytest.mark.slow)], ids=len)
@pytest.mark.parametrize("kind", [Gated, Stocked])
def test_no_plan_breaks_a_link(kind, seeds):
    checked = 0
    for seed in seeds:
        model = kind(seed)
        for link in links_in(model.problem()).toarray():
            if (most := model.most(link)) is not None:
                checked += 1
                assert most <= 1e-5
    assert checked > 100


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 1000), marks=pytest.mark.slow)], ids=len)
@pytest.mark.parametrize("kind", [Gated, Stocked, Loose])
def test_the_tree_finds_the_optimum_of_each_program_in_a_row_with_them(adopted, kind, seeds):
    for seed in seeds:
        model = kind(seed)
        adapter = model.adapter("tree")
        for program in model.programs(3):
            model.check(adapter.solve(program), model.values(program))
    assert len(set(adopted)) > len(seeds) / 3


def test_they_spare_a_long_search_most_of_its_lps(monkeypatch):
    problem, program = location(16, 30)
    value, lps = value_and_lps(problem, program)
    monkeypatch.setattr(cutting_tree, "_LONG", math.inf)
    value_without, lps_without = value_and_lps(problem, program)
    assert value == pytest.approx(value_without)
    assert lps < lps_without / 4


def test_a_search_that_never_ends_its_dive_gets_them_too(adopted):
    problem, program = location(6, 8)
    best = Adapter(problem, Setting("highs"), relaxed=False).solve(program)
    answer = Adapter(problem, Setting("tree"), relaxed=False).solve(replace(program, cutoff=best.value - 1))
    assert adopted
    assert answer.status is Status.INFEASIBLE


def test_a_short_search_gets_none(monkeypatch):
    monkeypatch.delattr(Layout, "with_rows")
    problem, program = location(3, 8)
    assert Adapter(problem, Setting("tree"), relaxed=False).solve(program).is_settled


def test_rows_that_are_met_only_within_the_tolerance_give_none():
    def model(supply):
        problem = small_model(lambda x, y: ([("min", x)], [x <= 9 * y, x <= supply, x >= 5]))
        return replace(problem, integer=np.array([False, True]))

    assert links_in(model(5)).shape[0]
    assert not links_in(model(5 - 1e-8)).shape[0]


def test_a_hub_behind_many_gates_is_not_paired_with_all_that_it_feeds():
    builder = Builder()
    hub, flows = builder.variable("hub"), [builder.variable("flow", at, upper=1) for at in range(200)]
    for at, gate in builder.choices("open", range(200)).items():
        builder.require("gate", at, hub <= 150 * gate)
    builder.require("balance", (), xsum(flows) <= hub)
    builder.objective("any", "min", hub)
    assert links_in(builder.problem()).shape[0] == 200


def test_plants_are_rivals_of_plants_and_centres_of_centres():
    problem = problem_of("facility")
    rivals = {tuple(problem.names[at] for at in np.flatnonzero(row)) for row in Gating.of(problem).rivals.toarray()}
    kinds = ("open_plant", "open_center")
    assert rivals == {tuple(name for name in problem.names if name.startswith(kind)) for kind in kinds}


@pytest.mark.parametrize(("capacity", "fewest"), [(100, 1), (9, 3), (8, 3), (8 - 1e-7, 3), (7.999, 4)])
def test_a_quota_rounds_up_unless_the_sites_fall_short_within_the_tolerance(capacity, fewest):
    problem, _ = location(5, 12, big=capacity)
    layout, sites = Layout.of(problem, relaxed=False), csr_array([np.append(problem.integer, 0.0)])
    assert quota(layout, sites, None, 1000, math.inf) == fewest


def test_quotas_spare_a_search_through_like_sites(monkeypatch):
    problem, program = location(11, 20, big=9)
    program = replace(program, costs=np.where(np.append(problem.integer, False), 1000.0, program.costs))
    value, lps = value_and_lps(problem, program)
    monkeypatch.setattr(cutting_tree, "_MOST_QUOTAS", 0)
    value_without, lps_without = value_and_lps(problem, program)
    assert value == pytest.approx(value_without)
    assert lps < lps_without / 4
