"""Fronts of many close points, whose subproblems wait in a queue so that no worker waits for the method."""

import io
import itertools
import time
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest
from helpers import Clocked, InlinePool, pick_one, run_of, small_model, values_of
from rich.console import Console
from scipy.optimize import nnls

import mode_engine
from mode_engine.files.results import Findings
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.goals import single
from mode_engine.methods.grid import Grid
from mode_engine.methods.weighted import weighted
from mode_engine.modeling.builder import Builder
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options, Subproblem
from mode_tui.commands.printing import print_plans

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 600]))


def broken_line():
    """As LINE, but with no y from 201 to 299."""
    builder = Builder()
    x, y = (builder.variable(name, integer=True, upper=600) for name in "xy")
    [is_high] = builder.choices("is_high", [0]).values()
    for number, row in enumerate([x + y <= 600, y <= 200 + 400 * is_high, y >= 300 * is_high]):
        builder.require("row", number, row)
    builder.objective("x", "max", x)
    builder.objective("y", "max", y)
    return builder.problem()


def watched(problem, pool):
    progress = []
    return Run(problem, pool, Options(), on_progress=lambda *counts: progress.append(counts)), progress


@pytest.mark.parametrize(("size", "seconds", "most"), [(2, 0.001, range(30, 41)), (2, 0.1, [4]), (1, 0.001, [2])])
def test_the_queue_is_long_only_for_quick_searches_on_several_workers(size, seconds, most):
    run, progress = watched(LINE, Clocked(size, seconds))
    assert values_of(LINE, augmecon(run, 601).solutions) == [(600 - y, y) for y in range(601)]
    assert max(asked - answered for answered, asked in progress) in most
    assert run.solves == 4 + 599


def test_a_coarser_grid_has_no_queue():
    run, progress = watched(LINE, Clocked(2, 0.001))
    assert len(augmecon(run, 101).solutions) == 101
    assert max(asked - answered for answered, asked in progress) == 2


@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize(("stop_after", "widest_hole"), [(110, 8), (10**9, 1)])
def test_under_a_time_limit_a_fine_grid_covers_the_front_early(size, stop_after, widest_hole):
    run = run_of(LINE, "auto", pool=Clocked(size, 0.001), deadline=time.time() + 3600)
    run.on_plans = lambda plans: run.solves > stop_after and run.interrupt()
    assert np.diff([y for _, y in values_of(LINE, augmecon(run, 601).solutions)]).max() == widest_hole
    assert run.solves <= min(4 + 599, stop_after + 10)


def test_a_gap_in_the_front_wastes_few_of_the_queued_solves():
    run = run_of(problem := broken_line(), "auto", pool=Clocked(2, 0.001))
    front = augmecon(run, 601)
    assert values_of(problem, front.solutions) == [(600 - y, y) for y in range(601) if not 200 < y < 300]
    assert front.coverage_gap == 0
    assert run.solves <= 1.07 * len(front.solutions)


@pytest.mark.parametrize("shape", [(9,), (6, 7), (4, 1, 5), (3, 4, 3)])
def test_a_grid_knows_its_frontier_in_whatever_order_its_cells_are_answered(shape, monkeypatch):
    monkeypatch.setattr("mode_engine.methods.grid._CELLS_AT_ONCE", 4)
    for seed in range(30):
        generator, left = np.random.default_rng(seed), set(np.ndindex(shape))
        grid = Grid([-np.arange(float(length)) for length in shape], np.full(len(shape), 0.1))
        while left:
            cell = sorted(left)[generator.integers(len(left))]
            last = np.add(cell, 9 if (infeasible := generator.random() < 0.1) else generator.integers(0, 3, len(shape)))
            grid.exit_early(cell) if infeasible else grid.bypass(cell, -last)
            left = {each for each in left if not all(cell <= np.array(each)) or not all(each <= last)}
            frontier = [each for each in left if left.isdisjoint(map(tuple, each - np.eye(len(shape), dtype=int)))]
            assert list(grid.on_frontier([])) == sorted(frontier)
            assert list(grid.in_order([], coarse_first=False)) == sorted(left)
            assert sorted(grid.in_order(frontier, coarse_first=True)) == sorted(left.difference(frontier))


def test_a_grid_of_three_objectives_queues_its_frontier_and_wastes_no_solve():
    problem = small_model(lambda x, y: ([("max", -x - y), ("max", x), ("max", y)], [x <= 14, y <= 14]))
    run, progress = watched(problem, Clocked(2, 0.001))
    assert len(augmecon(run, 15).solutions) == 15 * 15
    assert max(asked - answered for answered, asked in progress) > 6
    assert run.solves == 3 * 3 + 15 * 15 - 1


def test_many_subproblems_go_out_by_degrees_and_all_count_as_asked():
    run, progress = watched(pick_one(np.eye(3, dtype=int).tolist()), pool := Clocked(2, 0.001))
    sent_by_first_answer = []
    run.on_plans = lambda plans: sent_by_first_answer.append(pool.sent)
    run.solve_all([Subproblem((single(run.problem, 0),), run.scope, in_series=True) for _ in range(300)])
    assert sent_by_first_answer[0] < 200
    assert pool.quick > 100
    assert {asked for _, asked in progress} == {300}


@pytest.mark.parametrize("points", [2, 3, 33, 34, 100, 1001])
def test_weights_between_two_with_one_optimum_are_skipped_and_no_plan_is_lost(points):
    curve = np.array([(at**3, (13 - at) ** 2) for at in range(14)])
    shares = np.linspace(0, 1, points)[1:-1]
    sums = curve / np.ptp(curve, axis=0) @ [shares, 1 - shares]
    run = run_of(problem := pick_one(curve.tolist()))
    assert values_of(problem, weighted(run, points).solutions) == [
        tuple(curve[at]) for at in sorted({0, 13, *sums.argmin(axis=0)})
    ]
    assert run.solves <= min(points + 2, 100)


def ball_and_shares(objectives, points, plans):
    """Plans on a sphere, their payoff table's ranges, and every way to share out the steps among the objectives."""
    directions = np.random.default_rng(points).random((plans, objectives))
    ball = np.rint(-1e5 * directions / np.linalg.norm(directions, axis=1, keepdims=True))
    shares = [each for each in itertools.product(range(points), repeat=objectives) if sum(each) == points - 1]
    return ball, np.ptp(ball[ball.argmin(axis=0)], axis=0), np.array(shares)


@pytest.mark.parametrize(("objectives", "points", "plans"), [(3, 2, 9), (3, 7, 30), (3, 50, 9), (4, 16, 6), (5, 8, 30)])
def test_weights_surrounded_by_one_optimum_are_skipped_and_no_plan_is_lost(objectives, points, plans):
    ball, ranges, shares = ball_and_shares(objectives, points, plans)
    sums = ball / ranges @ shares.T
    run = run_of(problem := pick_one(ball.tolist()), "auto", pool=(pool := Clocked(1, 0.001)))
    assert set(values_of(problem, weighted(run, points).solutions)) == set(map(tuple, ball[sums.argmin(axis=0)]))
    assert pool.sent <= len(shares) * (0.5 if points == 50 else 1)


@pytest.mark.parametrize(("objectives", "points"), [(3, 30), (4, 11)])
def test_a_skipped_weighting_is_a_mean_of_solved_ones_with_its_optimum(objectives, points):
    class Listening(InlinePool):
        def submit(self, problem, subproblem, *more):
            asked.append(subproblem.goals[0].weights * ranges)
            return super().submit(problem, subproblem, *more)

    ball, ranges, shares = ball_and_shares(objectives, points, plans=6)
    asked = []
    weighted(run_of(pick_one(ball.tolist()), "auto", pool=Listening()), points)
    solved = np.array(asked) / np.sum(asked, axis=1, keepdims=True)
    optima = (ball / ranges @ solved.T).argmin(axis=0)
    assert len(solved) < len(shares)
    for share in shares / (points - 1):
        _, distance = nnls(solved[optima == (ball / ranges @ share).argmin()].T, share)
        assert distance < 1e-9


def test_no_weight_is_skipped_for_a_plan_that_is_not_the_optimum():
    class Unproven(InlinePool):
        def submit(self, *question):
            future, outcome = Future(), super().submit(*question).result()
            future.set_result(replace(outcome, solution=replace(outcome.solution, gap=0.01)))
            return future

    weighted(run := run_of(LINE, pool=Unproven()), 70)
    assert run.solves == 4 + 68


@pytest.mark.parametrize("stop_after", [150, 10**9])
def test_a_fine_tolerance_queues_its_splits_and_keeps_its_bound(stop_after):
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 1]), integer=False)
    run, progress = watched(problem, Clocked(2, 0.001))
    run.on_plans = lambda plans: progress[-1][0] > stop_after and run.interrupt()
    front = exact(run, tolerance=0.002)
    # The plan half-way between two neighbours is the furthest from both.
    true_gap = np.diff([y for _, y in values_of(problem, front.solutions)]).max() / 2
    assert true_gap <= front.coverage_gap + 1e-12
    assert front.coverage_gap < (0.01 if run.stopped else 0.002)
    assert max(asked - answered for answered, asked in progress) > 8
    assert run.solves <= 1.2 * len(front.solutions)


def test_real_workers_give_the_points_of_a_line():
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [2 * x + y <= 599]), integer=False)
    frame = mode_engine.front(problem, points=600, workers=2).frame
    assert frame[["f1", "f2"]].to_numpy() == pytest.approx(np.array([((599 - y) / 2, y) for y in range(600)]))
    assert frame["proven"].all()


@pytest.mark.parametrize(("width", "note"), [(200, "a"), (200, ""), (200, "two\nlines"), (40, "a few very long words")])
def test_a_printed_plan_keeps_its_figures_on_one_line(width, note):
    findings = Findings(LINE, augmecon(run_of(LINE), 3).solutions)
    console = Console(file=io.StringIO(), width=width)
    print_plans(console, findings, findings.solutions, {"note": [note, "second", "third"]}, findings.ids)
    lines = [line.split() for line in console.file.getvalue().splitlines()]
    assert lines[-2:] == [["2", "300", "300", "proven", "second"], ["3", "0", "600", "proven", "third"]]
