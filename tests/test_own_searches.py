"""The enumeration and the tree on their own, with no check or solver behind them, against trying every design."""

import itertools
import math
from dataclasses import replace
from operator import mul

import numpy as np
import pytest
from cases import problem_of
from drawn import Drawn, location
from mip import xsum

from mode_engine.modeling.builder import Builder
from mode_engine.solving import cutting_tree, enumeration, tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.highs import Highs
from mode_engine.solving.leaves import LeafSolver
from mode_engine.solving.program import Program, Setting
from mode_engine.solving.searches import Searches
from mode_engine.solving.subproblem import Options, Status


def check(search, seed):
    model = Drawn(seed, 9, 0) if search == "enumeration" else Drawn(seed, 3, 1 + seed % 4)
    adapter = model.adapter(search)
    for program in model.programs(5):
        values = model.values(program)
        model.check(answer := adapter.solve(program), values)
        if answer.x is not None:
            model.check(adapter.solve(replace(program, start=np.append(answer.x, 0.0))), values)
            model.check(adapter.solve(replace(program, cutoff=values.min() + 0.1)), values)
            assert adapter.solve(replace(program, cutoff=values.min() - 0.1)).status is Status.INFEASIBLE


@pytest.mark.parametrize(("search", "models"), [("enumeration", 100), ("tree", 40)])
def test_it_finds_the_optimum_of_each_program_in_a_row(search, models):
    for seed in range(models):
        check(search, seed)


@pytest.mark.parametrize("changing", ["costs", "second", "flow"])
def test_the_tree_keeps_no_bound_when_more_than_a_limit_has_changed(changing):
    for seed in range(10):
        model = Drawn(seed, 3, 2)
        adapter = model.adapter("tree")
        for program in model.programs(4):
            fixed = {4: model.generator.uniform(0, 3)} if changing == "flow" else {}
            if fixed:
                model.lower[4] = model.upper[4] = fixed[4]
            model.check(adapter.solve(replace(program, fixed=fixed)), model.values(replace(program, fixed={})))
            if not fixed:
                setattr(model, changing, getattr(model, changing) * model.generator.uniform(0.3, 3, 5))


def test_the_tree_finds_it_from_the_leaves_of_a_program_with_no_limit():
    for seed in range(30):
        model = Drawn(seed, 3, 2)
        adapter, program = model.adapter("tree"), replace(next(model.programs(1)), fixed={})
        adapter.solve(replace(program, rows=[]))
        model.check(adapter.solve(program), model.values(program))


def test_those_leaves_spare_it_most_of_its_lps(monkeypatch):
    problem, solved, solve = problem_of("facility"), [], LeafSolver.solve
    monkeypatch.setattr(LeafSolver, "solve", lambda *arguments: solved.append(1) or solve(*arguments))
    adapter, costs = Adapter(problem, Setting("tree"), relaxed=False), np.append(problem.costs[0].scaled, 0.0)
    first, fresh = adapter.solve(Program(costs, [], {}, math.inf)), len(solved)
    assert adapter.solve(Program(costs, [(-costs, 0.0)], {}, math.inf)).value == pytest.approx(first.value)
    assert len(solved) - fresh < fresh / 2


def test_many_leaves_of_far_other_costs_are_soon_given_up(monkeypatch):
    monkeypatch.setattr(cutting_tree, "_LONG", math.inf)
    (problem, program), pivots, count = location(9, 100), [], Highs.pivots
    monkeypatch.setattr(Highs, "pivots", lambda lp: pivots.append(count(lp)) or pivots[-1])
    adapter = Adapter(problem, Setting("tree"), relaxed=False)
    adapter.solve(program)
    fresh = sum(pivots)
    assert adapter.solve(replace(program, costs=np.r_[program.costs[:9], program.costs[-2:8:-1], 0.0])).is_settled
    assert sum(pivots) - fresh < 2 * fresh


def test_a_big_m_that_the_rows_cut_down_does_not_keep_the_tree_away():
    assert Searches(location(3, 4, big=1e9)[0], Adapter).takes_shortcut(Options("auto"))


@pytest.mark.parametrize(("piece", "stride"), [(1, 1), (100, 1), (100, 300)])
def test_the_enumeration_finds_it_in_small_pieces_and_strides_too(monkeypatch, piece, stride):
    monkeypatch.setattr(enumeration, "_PIECE_CELLS", piece)
    monkeypatch.setattr(enumeration, "_STRIDE_CELLS", stride)
    for seed in range(40):
        check("enumeration", seed)


def test_an_enumeration_that_runs_out_of_work_claims_nothing_of_the_pieces_it_has_finished(monkeypatch):
    monkeypatch.setattr(enumeration, "_PIECE_CELLS", 1)
    monkeypatch.setattr(enumeration, "_STRIDE_CELLS", 1)
    settled = set()
    for seed, cells in itertools.product(range(15), range(100, 2000, 150)):
        monkeypatch.setattr(enumeration, "_MOST_CELLS", cells)
        model = Drawn(seed, 9, 0)
        answer = model.adapter("enumeration").solve(program := next(model.programs(1)))
        settled.add(answer.is_settled)
        if answer.is_settled:
            model.check(answer, model.values(program))
    assert settled == {False, True}


@pytest.mark.slow
@pytest.mark.parametrize("search", ["enumeration", "tree"])
def test_it_does_on_many_models(search):
    for seed in range(100, 2100):
        check(search, seed)


@pytest.mark.parametrize("search", ["enumeration", "tree"])
def test_wrong_duals_never_give_a_wrong_proof(search, monkeypatch):
    generator = np.random.default_rng(0)
    for name in ("duals", "ray"):
        true = getattr(Highs, name)
        monkeypatch.setattr(Highs, name, lambda lp, true=true: true(lp) * generator.uniform(0, 3) + generator.normal())
    for seed in range(20):
        model = Drawn(seed, 9, 0) if search == "enumeration" else Drawn(seed, 3, 2)
        adapter = model.adapter(search)
        for program in model.programs(3):
            answer, least = adapter.solve(program), model.values(program).min()
            assert answer.status is not Status.INFEASIBLE or np.isinf(least)
            assert answer.bound <= least + 1e-5


def test_an_lp_that_ends_with_no_verdict_does_not_end_the_search(monkeypatch):
    (problem, program), runs, run = location(4, 6), itertools.count(1), Highs.run
    best = Adapter(problem, Setting("highs"), relaxed=False).solve(program)
    monkeypatch.setattr(Highs, "run", lambda lp, seconds: run(lp, seconds) if next(runs) % 3 else Status.UNKNOWN)
    answer = Adapter(problem, Setting("tree"), relaxed=False).solve(program)
    assert (answer.status, answer.value) == (Status.OPTIMAL, pytest.approx(best.value))
    assert next(runs) > 6


def test_an_optimum_whose_duals_prove_nothing_does_not_end_the_search(monkeypatch):
    (problem, program), reads, duals = location(4, 6), itertools.count(1), Highs.duals
    best = Adapter(problem, Setting("highs"), relaxed=False).solve(program)
    # Flows have no upper bounds, so higher prices for the demands leave the cost with no lower one.
    monkeypatch.setattr(Highs, "duals", lambda lp: duals(lp) + (0 if next(reads) % 3 else 99))
    answer = Adapter(problem, Setting("tree"), relaxed=False).solve(program)
    assert (answer.status, answer.value) == (Status.OPTIMAL, pytest.approx(best.value))
    assert next(reads) > 6


@pytest.mark.parametrize("search", ["enumeration", "tree"])
def test_with_no_time_it_claims_nothing(search):
    model = Drawn(1, 9, 0)
    assert not model.adapter(search).solve(replace(next(model.programs(1)), rows=[], seconds=0.0)).is_settled


def test_the_tree_ends_where_a_column_with_no_bound_gains_less_than_the_usual_tolerance():
    builder = Builder()
    flow, other, gate = builder.variable("flow"), builder.variable("other"), builder.variable("gate", 0, 0, 1, True)
    builder.require("room", (), flow + other <= 5 + gate)
    builder.objective("any", "min", flow)
    adapter = Adapter(builder.problem(), Setting("tree"), relaxed=False)
    answer = adapter.solve(Program(np.array([-2e-8, 1.0, 1.0, 0.0]), [], {}, math.inf))
    assert (answer.status, answer.bound) == (Status.OPTIMAL, pytest.approx(-1e-7))


def test_the_tree_finds_the_last_step_of_a_cost_in_the_hundreds_of_millions():
    designs = np.array(list(itertools.product(range(4), repeat=6)))
    for seed in range(20):
        generator, builder = np.random.default_rng(seed), Builder()
        sizes = generator.integers(3, 10, 6)
        costs = 10**6 * sizes + generator.integers(0, 3, 6)
        counts = [builder.variable("count", at, lower=10, upper=13, integer=True) for at in range(6)]
        builder.require("need", (), xsum(map(mul, sizes.tolist(), counts)) >= 11 * int(sizes.sum()) + 1)
        builder.objective("any", "min", xsum(counts))
        program = Program(np.append(costs, 0.0), [], {}, math.inf, absolute_gap=0.5)
        answer = Adapter(builder.problem(), Setting("tree"), relaxed=False).solve(program)
        assert costs @ answer.x.round() == ((designs[designs @ sizes > sizes.sum()] + 10) @ costs).min()


def test_a_brief_tree_goes_on_for_longer_where_a_few_integers_gate_many_flows(monkeypatch):
    monkeypatch.setattr(tree, "_BRIEF_LPS", 4)

    def is_settled(customers):
        problem, program = location(4, customers)
        return Adapter(problem, Setting("tree"), relaxed=False).solve(replace(program, brief=True)).is_settled

    assert [is_settled(8), is_settled(20)] == [False, True]


def test_a_brief_tree_may_go_on_for_longer_once_a_long_one_has_ended(monkeypatch):
    monkeypatch.setattr(tree, "_BRIEF_LPS", 1)
    problem = problem_of("facility")
    adapter, costs = Adapter(problem, Setting("tree"), relaxed=False), np.append(problem.costs[0].scaled, 0.0)
    # With another row, it cannot reuse the leaves.
    first, second = (Program(costs, [(-costs, 0.0)] * count, {}, math.inf, brief=True) for count in (1, 2))
    assert not adapter.solve(second).is_settled
    assert adapter.solve(replace(first, brief=False)).is_settled
    assert adapter.solve(second).is_settled
