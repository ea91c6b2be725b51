"""The tree's links and quotas, by hand and against trying every design."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from cases import problem_of
from drawn import Drawn, location, value_and_lps
from helpers import small_model
from mip import xsum
from scipy.optimize import linprog
from scipy.sparse import csr_array

from mode_engine.modeling.builder import Builder
from mode_engine.solving import cutting_tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.gating import Gating
from mode_engine.solving.layout import Layout
from mode_engine.solving.links import links_of
from mode_engine.solving.program import Program, Setting
from mode_engine.solving.quotas import quota
from mode_engine.solving.subproblem import Status


class Gated(Drawn):
    """Three sites buy, and serve three customers. The last site has two integers, and each may hold a pitfall."""

    def __init__(self, seed):
        self.generator = generator = np.random.default_rng(seed)
        self.integers = 4
        self.lower = np.where(generator.random(16) < np.where(np.arange(16) == 2, 0.3, 0.04), -1.0, 0.0)
        self.upper = np.append(generator.choice([1.0, 1.0, 2.0], 4), generator.choice([9, np.inf, np.inf], 12))
        self.costs, self.second = generator.uniform(0, 1, (2, 16)) * np.repeat([60, 2, 9], [4, 3, 9])
        ranges = (range(int(low), int(high) + 1) for low, high in zip(self.lower[:4], self.upper[:4], strict=True))
        self.designs = np.array(list(itertools.product(*ranges)), dtype=float)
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
        rows, limits = np.vstack([model.rows, -model.rows[model.equal]]), [*model.limits, *-model.limits[model.equal]]
        for link in links_in(model.problem()).toarray():
            worst = linprog(-link, rows, limits, bounds=np.c_[model.lower, model.upper], integrality=np.arange(16) < 4)
            checked += worst.success
            assert not worst.success or -worst.fun <= 1e-5
    assert checked > 100


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 1000), marks=pytest.mark.slow)], ids=len)
@pytest.mark.parametrize("kind", [Gated, Stocked])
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
