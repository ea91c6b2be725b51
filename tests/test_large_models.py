"""The dive that large models get unasked, and the search after it. Here every model counts as large."""

import math
import time
from functools import partial
from operator import mul

import numpy as np
import pytest
from cases import near, problem_of, reference_of
from helpers import InlinePool, run_of, values_of
from mip import xsum

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.drafted import with_drafts
from mode_engine.methods.goals import single
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.modeling.builder import Builder
from mode_engine.solving import drafts, relaxation, searches, tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.dive import Dive
from mode_engine.solving.highs import Highs
from mode_engine.solving.leaves import LeafSolver
from mode_engine.solving.program import Answer
from mode_engine.solving.relaxation import Relaxation
from mode_engine.solving.solver import Solver
from mode_engine.solving.stage import Stage
from mode_engine.solving.subproblem import Options, Scope, Status, Subproblem


class Stuck(Adapter):
    """A search that takes all its time and finds nothing."""

    def solve(self, program):
        time.sleep(program.seconds)
        return Answer(Status.UNKNOWN)


@pytest.fixture(autouse=True)
def all_large(monkeypatch):
    monkeypatch.setattr(drafts, "_LARGE_NONZEROS", 0)


def test_a_large_model_has_a_plan_and_a_bound_when_its_search_finds_none():
    problem = problem_of("facility")
    run = run_of(problem, pool=InlinePool(adapter=Stuck), deadline=time.time() + 1.5)
    (plan,) = lexicographic_optima(run, [0])
    optimum = reference_of("facility")["payoff_table"][0]["objectives"]["cost"]
    assert (plan.proven, run.stopped) == (False, "time_limit")
    assert plan.bound < optimum - 1 < plan.point[0] < 1.1 * optimum
    assert plan.gap == pytest.approx(1 - plan.bound / plan.point[0])


def test_a_large_model_has_a_front_of_drafts_when_its_search_finds_none():
    problem = problem_of("facility")
    run = run_of(problem, pool=InlinePool(adapter=Stuck), deadline=time.time() + 2)
    front = with_drafts(run, partial(augmecon, run, 5), 5)
    assert len(front.solutions) >= 4
    assert front.coverage_gap is None
    assert not any(plan.proven for plan in front.solutions)


def test_the_drafts_of_the_payoff_table_serve_for_the_ends_of_the_grid():
    run = run_of(problem_of("facility"))
    with run.drafting():
        front = augmecon(run, 5)
    assert (len(front.solutions), run.solves) == (5, 5)


@pytest.mark.parametrize("solver", ["highs", "auto"])
def test_the_dive_changes_no_proven_answer(monkeypatch, solver):
    problem = problem_of("facility")
    run = run_of(problem, solver, deadline=time.time() + 600)
    dived = with_drafts(run, partial(augmecon, run, 5), 5)
    monkeypatch.undo()
    plain = augmecon(run_of(problem), 5)
    assert np.array(values_of(problem, dived.solutions)) == near(np.array(values_of(problem, plain.solutions)))
    assert all(plan.proven for plan in dived.solutions)


def test_under_a_time_limit_a_dive_begins_at_the_root_of_the_nearest_plan(monkeypatch):
    def noted(dive, solver, subproblem, options):
        outcome = call(dive, solver, subproblem, options)
        dives.append((dive.basis, outcome.warmth.root))
        return outcome

    call, dives, problem = Dive.__call__, [], problem_of("facility")
    monkeypatch.setattr(Dive, "__call__", noted)
    run = run_of(problem, deadline=time.time() + 600)
    with run.drafting():
        rows = payoff_table(run).rows
        for row in (0, 1):
            near_row = run.scope.narrowed(np.array([np.inf, 0.9 * rows[row].point[1] + 0.1 * rows[1 - row].point[1]]))
            run.solve_all([Subproblem((single(problem, 0),), near_row)])
        lexicographic_optima(run, [1])
    given, roots = zip(*dives, strict=True)
    assert given[:2] == (None, None)
    assert [given[2] is roots[0], given[3] is roots[1], given[4] is roots[1]] == [True] * 3


def subset_sum():
    """Only the odd items fill the sack, and a dive takes the even ones first. Each item lets one unit flow."""
    builder, sizes = Builder(), [1000 * size for size in range(20, 50)] + [333_001, 167_002]
    picks, flow = list(builder.choices("pick", range(len(sizes))).values()), builder.variable("flow")
    builder.require("sack", (), xsum(size * pick for size, pick in zip(sizes, picks, strict=True)) == 500_003)
    builder.require("gate", (), flow <= xsum(picks))
    builder.objective("flow", "max", flow)
    return builder.problem()


def test_a_dive_that_fails_falls_back_on_the_best_flows_of_its_start(monkeypatch):
    def dived(start):
        runs.clear()
        subproblem = Subproblem((single(problem, 0),), Scope.whole(problem), start, Dive())
        return Solver(problem).solve(subproblem, Options()).solution, len(runs)

    problem, runs, run = subset_sum(), [], Highs.run
    monkeypatch.setattr(Highs, "run", lambda lp, seconds: runs.append(lp) or run(lp, seconds))
    monkeypatch.setattr(Highs, "pivots", lambda lp: 2000)
    (none, long), (plan, brief) = dived(None), dived(np.append(np.zeros(30), [1, 1, 0.5]))
    assert (none, long > 200, brief < 50) == (None, True, True)
    assert plan.x.tolist() == [0] * 30 + [1, 1, 2]
    # The 17 smallest items weigh 476,000, and the next one 37,000.
    assert plan.bound == pytest.approx(-17 - 24_003 / 37_000)


def dive_into_a_knapsack(monkeypatch, is_limited):
    """Its plan, the number of its LPs, and the start. The limit is on a second profit, and the start just meets it."""
    generator, builder = np.random.default_rng(0), Builder()
    packed = list(builder.choices("packed", range(400)).values())
    weights, first, second = generator.uniform(1, 9, (3, 400))
    builder.require("capacity", None, xsum(map(mul, weights, packed)) <= weights.sum() / 2)
    builder.objective("first", "max", xsum(map(mul, first, packed)))
    builder.objective("second", "max", xsum(map(mul, second, packed)))
    problem, start = builder.problem(), 1.0 * (second / weights > 1.0)
    scope = Scope.whole(problem).narrowed(np.array([np.inf, -second @ start if is_limited else np.inf]))
    lps, solve = [], Relaxation.solve
    monkeypatch.setattr(Relaxation, "solve", lambda *given: lps.append(given) or solve(*given))
    monkeypatch.setattr(relaxation, "_DEEP", 10)
    dive = Subproblem((single(problem, 0),), scope, start if is_limited else None, heuristic=Dive())
    return Solver(problem).solve(dive, Options()).solution, len(lps), start


def test_a_deep_dive_rounds_all_down(monkeypatch):
    plan, lps, _ = dive_into_a_knapsack(monkeypatch, is_limited=False)
    assert lps < 20
    assert plan.gap < 0.01


def test_a_deep_dive_that_cannot_round_down_falls_back_on_its_start(monkeypatch):
    plan, lps, start = dive_into_a_knapsack(monkeypatch, is_limited=True)
    assert lps < 20
    assert plan.x.tolist() == start.tolist()


def test_a_dive_with_a_start_has_a_cutoff_beyond_its_value(monkeypatch):
    problem, cutoffs, solve = subset_sum(), [], Relaxation.solve
    monkeypatch.setattr(Relaxation, "solve", lambda *given: cutoffs.append(given[3:]) or solve(*given))
    start = np.append(np.zeros(30), [1, 1, 2])
    Solver(problem).solve(Subproblem((single(problem, 0),), Scope.whole(problem), start, Dive()), Options())
    [(cutoff,)] = set(cutoffs[1:-1])
    assert -2 < cutoff < math.inf


def test_after_a_barrier_that_finds_no_plan_the_next_lp_has_a_basis(monkeypatch):
    problem, run, pivots = problem_of("facility"), Highs.run, []
    program = Stage(problem, single(problem, 0), [], {}).program(Options(), None, 0.0)
    lp = Solver(problem).relaxation(program, math.inf, None)
    verdicts = iter([None, Status.UNKNOWN, None, None])

    def noted(highs, seconds):
        status = next(verdicts) or run(highs, seconds)
        pivots.append(highs.pivots())
        return status

    monkeypatch.setattr(Highs, "run", noted)
    first, all_closed, again = (lp.solve(lp.lower, upper) for upper in (lp.upper, lp.lower, lp.upper))
    assert (all_closed, again.value) == (None, pytest.approx(first.value))
    assert (pivots[0] > 0, pivots[3]) == (True, 0)


def searches_for_a_payoff_table():
    """Which ones `auto` asks, in order. The table must be the reference's."""
    asked = []

    def noted(problem, setting, relaxed):
        asked.extend([] if relaxed else [setting.solver])
        return Adapter(problem, setting, relaxed)

    problem = problem_of("facility")
    rows = payoff_table(run_of(problem, "auto", pool=InlinePool(adapter=noted))).rows
    assert all(row.proven for row in rows)
    for row, expected in zip(rows, reference_of("facility")["payoff_table"], strict=True):
        assert problem.values(row.point) == near(expected["objectives"])
    return asked


def test_the_tree_comes_first():
    assert searches_for_a_payoff_table()[0] == "tree"


@pytest.mark.parametrize("limit", ["_BRIEF_LPS", "_MOST_BYTES"])
def test_highs_answers_when_the_tree_gives_up(monkeypatch, limit):
    monkeypatch.setattr(tree, limit, 1)
    assert searches_for_a_payoff_table() == ["tree", "highs"]


def test_with_many_integers_it_gets_no_tree(monkeypatch):
    monkeypatch.setattr(searches, "_MOST_INTEGERS_IF_LARGE", 5)
    assert searches_for_a_payoff_table() == ["highs"]


def test_the_tree_does_not_solve_the_root_of_the_dive_again(monkeypatch):
    def pivots_at_the_root():
        def counted(lp, *arguments):
            solved = true(lp, *arguments)
            counts.append(lp.pivots)
            return solved

        counts = []
        monkeypatch.setattr(LeafSolver, "solve", counted)
        lexicographic_optima(run_of(problem_of("dairy"), "auto"), [0])
        return counts[0]

    true = LeafSolver.solve
    after_the_dive = pivots_at_the_root()
    monkeypatch.setattr(Highs, "set_basis", lambda *_: None)
    assert after_the_dive < pivots_at_the_root() / 20
