"""Real worker processes. The waits are generous: they catch a hang, and measure no speed."""

import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import numpy as np
import pytest
from helpers import (
    IntegerModel,
    endless_problem,
    has_ended,
    quick,
    run_of,
    small_model,
    values_of,
    wait_until,
    workers_of,
)

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.goals import any_plan, single
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.solving.local_pool import LocalPool
from mode_engine.solving.processes import Process
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options, Outcome, Scope, Status, Subproblem

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 30]))
PATIENCE = 60


def submit(pool, problem, priority=0):
    return pool.submit(problem, Subproblem((single(problem, 0),), Scope.whole(problem)), Options(), priority)


def test_cancelling_ends_a_running_solve_and_the_pool_goes_on():
    with LocalPool(1) as pool:
        assert submit(pool, LINE).result(PATIENCE).status is Status.OPTIMAL
        running, waiting = submit(pool, endless_problem()), submit(pool, endless_problem())
        time.sleep(0.5)
        for future in (waiting, running):
            pool.cancel(future)
            assert future.result(PATIENCE).status is Status.UNKNOWN
        assert submit(pool, LINE).result(PATIENCE).solution.x[0] == 30


def test_higher_priority_starts_first():
    with LocalPool(1) as pool:
        blocker, order = submit(pool, endless_problem(), priority=9), []
        for priority in (0, 2, 1):
            submit(pool, LINE, priority).add_done_callback(lambda _, priority=priority: order.append(priority))
        pool.cancel(blocker)
        wait_until(lambda: len(order) == 3)
    assert order == [2, 1, 0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((LINE, 0, np.inf), (LINE, 1, np.inf)),
        ((LINE, 0, -3), (LINE, 0, -25)),
        ((LINE, 0, -3), (small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 50])), 0, -3)),
    ],
    ids=["goal", "limits", "problem"],
)
def test_of_two_idle_workers_the_one_with_the_likest_last_subproblem_is_asked(monkeypatch, first, second):
    asked, both_busy = [], threading.Barrier(2)

    def solve(process, problem, questions):
        asked.append(process)
        if len(asked) <= 2:
            both_busy.wait(PATIENCE)
        return [Outcome(Status.UNKNOWN)]

    def submitted(problem, goal, limit):
        scope = Scope.whole(problem).narrowed(np.array([np.inf, limit - len(asked) / 2]))
        return pool.submit(problem, Subproblem((single(problem, goal),), scope), Options())

    monkeypatch.setattr(Process, "solve", solve)
    with LocalPool(2) as pool:
        submitted(*first)
        wait_until(lambda: asked)
        submitted(*second)
        for each in (second, first, first, second):
            wait_until(lambda: len(asked) >= 2 and not pool._running)
            submitted(*each).result(PATIENCE)
    assert asked[0] is not asked[1]
    assert asked[2:] == [asked[1], asked[0], asked[0], asked[1]]


def test_closing_leaves_no_worker():
    with LocalPool(2) as pool:
        futures = [submit(pool, endless_problem()) for _ in range(3)]
        wait_until(lambda: len(workers_of(os.getpid())) == 2)
    assert workers_of(os.getpid()) == []
    assert [future.result(0).status for future in futures] == [Status.UNKNOWN] * 3


@pytest.mark.parametrize("method", [partial(augmecon, points=31), exact], ids=["augmecon", "exact"])
def test_a_worker_killed_in_the_middle_of_a_front_changes_nothing(method):
    def kill_one(answered, asked):
        if answered == 10 and not killed:
            killed.append(workers_of(os.getpid())[0])
            killed[0].kill()

    killed = []
    with LocalPool(2) as pool:
        run = Run(LINE, pool, Options(), on_progress=kill_one)
        front = method(run)
    assert killed
    assert (values_of(LINE, front.solutions), run.stopped) == ([(30 - y, y) for y in range(31)], None)


def test_a_subproblem_that_kills_every_worker_is_given_up():
    with LocalPool(1) as pool:
        future = submit(pool, endless_problem())

        def killed_enough():
            for worker in workers_of(os.getpid()):
                worker.kill()
            return future.done()

        wait_until(killed_enough, pause=0.5)
        assert future.result().status is Status.UNKNOWN
        assert "died 3 times" in future.result().failure


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_deadline_ends_a_solve_with_an_unproven_plan(solver):
    problem = endless_problem()
    with LocalPool(1) as pool:
        submit(pool, LINE).result(PATIENCE)
        run = run_of(problem, solver, pool=pool, deadline=time.time() + 2)
        (outcome,) = run.solve_all([Subproblem((single(problem, 0),), run.scope)])
    assert (outcome.status, outcome.solution.proven, run.stopped) == (Status.FEASIBLE, False, "time_limit")
    assert outcome.solution.gap > 0


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_search_does_not_depend_on_the_number_of_workers(solver):
    def played(pool):
        searches = []
        for seed in range(8):
            problem = IntegerModel.drawn(seed).problem()
            weights = np.ones(len(problem.objectives))
            search = play_utility(run_of(problem, solver, pool=pool), Settings(seed=seed), weights, rounds=2).search
            searches.append([values_of(problem, each.shown) for each in search.rounds])
        return searches

    with LocalPool(1) as one, LocalPool(3) as three:
        assert played(one) == played(three)


def test_workers_end_with_a_killed_parent_whose_script_has_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path[:] = {sys.path!r}\n"
        "from test_pool import LINE, LocalPool, endless_problem, submit\n"
        "pool = LocalPool(1); submit(pool, LINE).result(); endless = submit(pool, endless_problem())\n"
        "print('solving', flush=True); endless.result()\n"
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        assert parent.stdout.readline() == b"solving\n"
        (worker,) = workers_of(parent.pid)
        parent.send_signal(signal.SIGKILL)
    wait_until(lambda: has_ended(worker.pid))


def broken_heuristic(solver, subproblem, options):
    return 1 / 0


def test_a_bug_in_a_worker_is_raised_with_its_traceback_and_the_worker_goes_on():
    with LocalPool(1) as pool:
        future = pool.submit(LINE, Subproblem((), Scope.whole(LINE), heuristic=broken_heuristic), Options())
        with pytest.raises(RuntimeError, match=r"(?s)broken_heuristic.*ZeroDivisionError"):
            future.result(PATIENCE)
        assert submit(pool, LINE).result(PATIENCE).status is Status.OPTIMAL


def test_closing_leaves_no_thread():
    before = set(threading.enumerate())
    LocalPool(1).close()
    assert set(threading.enumerate()) <= before


@pytest.fixture
def batches(monkeypatch):
    """The sizes of those that workers are sent."""
    sizes, solve = [], Process.solve
    monkeypatch.setattr(Process, "solve", lambda *given: sizes.append(len(given[-1])) or solve(*given))
    return sizes


def test_only_quick_subproblems_of_one_problem_share_a_batch(batches):
    other = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 50]))
    with LocalPool(1) as pool:
        blocker = submit(pool, endless_problem())
        wait_until(lambda: batches)
        futures = [submit(pool, LINE), *(quick(pool, LINE, y) for y in range(1, 21)), quick(pool, other)]
        pool.cancel(blocker)
        assert [future.result(PATIENCE).solution.x[0] for future in futures] == [*range(30, 9, -1), 50]
    assert (batches[:3], batches[-1]) == ([1, 1, 20], 1)


@pytest.mark.parametrize("ending", ["cancelled", "killed"])
def test_the_rest_of_a_batch_outlives_its_worker(batches, ending):
    problem = endless_problem()
    easy = Subproblem((any_plan(problem),), Scope.whole(problem))
    with LocalPool(1) as pool:
        blocker = submit(pool, problem)
        wait_until(lambda: batches)
        endless, rest = quick(pool, problem), [pool.submit(problem, easy, Options(quick=True)) for _ in range(2)]
        pool.cancel(blocker)
        wait_until(lambda: batches == [1, 3])
        if ending == "killed":
            wait_until(lambda: workers_of(os.getpid()))
            workers_of(os.getpid())[0].kill()
            wait_until(lambda: batches == [1, 3, 1])
        pool.cancel(endless)
        assert endless.result(PATIENCE).status is Status.UNKNOWN
        assert [future.result(PATIENCE).status for future in rest] == [Status.OPTIMAL] * 2


def test_a_batch_that_turns_out_slow_is_handed_back(batches):
    problem = endless_problem()
    with LocalPool(1) as pool:
        blocker = submit(pool, problem)
        wait_until(lambda: batches)
        slow = pool.submit(problem, Subproblem((), Scope.whole(problem), heuristic=slow_heuristic), Options(quick=True))
        quick(pool, problem)
        pool.cancel(blocker)
        assert slow.result(PATIENCE).status is Status.INFEASIBLE
        wait_until(lambda: batches == [1, 2, 1])


def slow_heuristic(solver, subproblem, options):
    time.sleep(0.3)
    return Outcome(Status.INFEASIBLE)
