"""Wide LPs, solved on a core of their columns. Here every LP counts as wide, and few columns join at a time."""

import math
from dataclasses import replace

import numpy as np
import pytest
from cases import near, problem_of
from drawn import Drawn, location
from helpers import run_of, values_of
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.goals import lexicographic
from mode_engine.solving import core_lp, sifting
from mode_engine.solving.dive import Dive
from mode_engine.solving.duals import Prover
from mode_engine.solving.highs import PRECISE_FROM_A_BASIS, Highs
from mode_engine.solving.layout import Layout
from mode_engine.solving.sifting import Sifted
from mode_engine.solving.solver import Solver
from mode_engine.solving.subproblem import Options, Scope, Status, Subproblem

ROWS, COLUMNS = 6, 80
VERDICTS = {0: Status.OPTIMAL, 2: Status.INFEASIBLE, 3: Status.UNBOUNDED}


@pytest.fixture(autouse=True)
def all_wide(monkeypatch):
    for name, value in {"_FEWEST_COLUMNS": 0, "_COLUMNS_PER_ROW": 0, "_JOINING": 3}.items():
        monkeypatch.setattr(sifting, name, value)
    monkeypatch.setattr(core_lp, "_NEAR", 2)


@pytest.fixture
def widths(monkeypatch):
    """Of each LP that HiGHS runs."""
    seen, run = [], Highs.run
    monkeypatch.setattr(Highs, "run", lambda self, seconds: seen.append(self._width) or run(self, seconds))
    return seen


def drawn_lp(generator):
    """Demands and capacities, and last a limit on every column. A few columns are free, or may not be 0."""
    matrix = generator.uniform(0.5, 3, (ROWS, COLUMNS)) * (generator.random((ROWS, COLUMNS)) < 0.25)
    matrix[-1] = generator.uniform(0.1, 5, COLUMNS)
    amounts, kinds = generator.uniform(3, 9, ROWS), np.append(generator.integers(3, size=ROWS - 1), 2)
    lower = generator.choice([0, 0.2, -1, -np.inf], COLUMNS, p=[0.93, 0.03, 0.03, 0.01])
    upper = generator.choice([1, 4, np.inf], COLUMNS)
    limits = np.where(kinds < 2, amounts, -np.inf), np.where(kinds > 0, amounts, np.inf)
    return Layout(
        csr_array(matrix), *limits, lower, upper, np.zeros(COLUMNS, bool), generator.uniform(-0.3, 5, COLUMNS)
    )


def by_scipy(layout):
    rows = LinearConstraint(layout.matrix, layout.row_lower, layout.row_upper)
    found = milp(layout.costs, constraints=rows, bounds=(layout.lower, layout.upper), options={"presolve": False})
    return VERDICTS[found.status], found.fun


def check(lp, layout):
    """The verdict, the plan, and the bound that its duals prove for all the columns."""
    (expected, optimum), status = by_scipy(layout), lp.run(60)
    assert status is expected
    if status is Status.OPTIMAL:
        x, reduced = lp.solution()
        activity = layout.matrix @ x
        assert (np.concatenate([x - layout.lower, layout.upper - x]) > -1e-6).all()
        assert (np.concatenate([activity - layout.row_lower, layout.row_upper - activity]) > -1e-6).all()
        [bound], [own] = Prover(layout).bounds(lp.duals()[None], np.array([False]), layout.lower, layout.upper)
        assert [layout.costs @ x, bound] == pytest.approx([optimum, optimum], abs=1e-6)
        assert reduced == pytest.approx(own, abs=1e-6)
    return status


def check_a_row_of_lps(seed):
    """Each is followed by a few changes of bounds, and hands its basis to one with another limit and other costs."""
    generator, basis, verdicts = np.random.default_rng(seed), None, []
    whole = drawn_lp(generator)
    for limit in generator.uniform(0, 30, 3):
        costs = whole.costs * generator.uniform(0.5, 2, COLUMNS)
        layout = replace(whole, costs=costs, row_upper=np.append(whole.row_upper[:-1], limit))
        lp = Sifted(layout, PRECISE_FROM_A_BASIS, limits=1)
        if basis is not None:
            lp.set_basis(basis)
        for _ in range(4):
            verdicts.append(check(lp, layout))
            lower, upper = whole.lower.copy(), whole.upper.copy()
            if verdicts[-1] is Status.OPTIMAL:
                basis = lp.basis()
                upper[(lp.solution()[0] > 0) & (lower == 0) & (generator.random(COLUMNS) < 0.6)] = 0
            raised = generator.integers(COLUMNS)
            lower[raised], upper[raised] = 1, 1
            lp.set_bounds(np.arange(COLUMNS), lower, upper)
            layout = replace(layout, lower=lower, upper=upper)
    return verdicts


@pytest.mark.parametrize("models", [40, pytest.param(3000, marks=pytest.mark.slow)])
def test_the_answer_is_that_of_the_whole_lp(models, widths):
    verdicts = [verdict for seed in range(models) for verdict in check_a_row_of_lps(seed)]
    assert set(verdicts) == set(VERDICTS.values())
    assert np.median(widths) < COLUMNS, "most runs were of the whole LP"


def one_row(costs, sizes, least):
    count = len(costs)
    bounds = np.zeros(count), np.ones(count)
    return Layout(csr_array([sizes]), np.array([least]), np.array([np.inf]), *bounds, np.zeros(count, bool), costs)


def test_a_cutoff_that_the_core_exceeds_is_not_met_while_another_column_gains():
    layout = one_row(np.arange(1.0, 41), np.ones(40), 0.5)
    lp = Sifted(layout, PRECISE_FROM_A_BASIS, limits=0)
    lp.set_bounds(np.arange(30), np.zeros(30), np.zeros(30))
    assert [lp.run(60), lp.run(60)] == [Status.OPTIMAL] * 2
    lp.set_bounds(np.array([9, 30]), np.zeros(2), np.array([1.0, 0.0]))
    lp.choose({"objective_bound": 6.0})
    assert lp.run(60) is Status.OPTIMAL
    assert layout.costs @ lp.solution()[0] == pytest.approx(5)


def test_a_ray_shows_that_there_is_no_plan_with_no_run_of_the_whole(widths):
    layout = one_row(np.arange(1.0, 41), np.repeat([1.0, -1.0], [4, 36]), 0.5)
    lp = Sifted(layout, PRECISE_FROM_A_BASIS, limits=0)
    assert lp.run(60) is Status.OPTIMAL
    lp.set_bounds(np.arange(4), np.zeros(4), np.full(4, 0.1))
    widths.clear()
    assert lp.run(60) is Status.INFEASIBLE
    assert max(widths) < 10


def test_a_core_that_runs_out_of_pivots_or_time_does_not_grow(widths):
    layout = one_row(np.arange(1.0, 41), np.ones(40), 0.5)
    for choices, seconds in [({"simplex_iteration_limit": 0}, 60), ({}, 0)]:
        lp = Sifted(layout, PRECISE_FROM_A_BASIS, limits=0)
        lp.run(60)
        lp.set_bounds(np.array([0]), np.zeros(1), np.zeros(1))
        lp.choose(choices)
        widths.clear()
        assert lp.run(seconds) is Status.UNKNOWN
        assert set(widths) == {4}


def test_the_tree_finds_the_optimum_of_each_program_in_a_row():
    for seed in range(15):
        model = Drawn(seed, 3, 4)
        adapter = model.adapter("tree")
        for program in model.programs(4):
            model.check(adapter.solve(program), model.values(program))


@pytest.mark.parametrize("name", ["planning", "facility"])
def test_a_front_is_that_of_whole_lps(name, monkeypatch):
    problem = problem_of(name)
    plans = augmecon(run_of(problem, "auto"), 5).solutions
    sifted = np.array(values_of(problem, plans))
    assert all(plan.proven for plan in plans)
    monkeypatch.undo()
    assert sifted == near(np.array(values_of(problem, augmecon(run_of(problem), 5).solutions)))


def test_a_dive_runs_the_whole_lp_only_once(widths):
    problem, _ = location(8, 30)
    dive = Subproblem(lexicographic(problem, 0), Scope.whole(problem), heuristic=Dive())
    plan = Solver(problem).solve(dive, Options()).solution
    assert -math.inf < plan.bound <= plan.point[0]
    assert len(widths) > 3
    assert widths[0] > len(problem.lower) > 2 * max(widths[1:])
