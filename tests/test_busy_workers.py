"""What workers do while the payoff table is solved, and how two of them share a grid."""

import threading
from concurrent.futures import Future
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import InlinePool, endless_problem, pick_one, run_of, values_of, wait_until

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.goals import any_plan, single
from mode_engine.methods.grid import Grid
from mode_engine.methods.payoff import payoff_table, scouted_payoff
from mode_engine.methods.weighted import weighted
from mode_engine.solving import scouts
from mode_engine.solving.local_pool import LocalPool
from mode_engine.solving.subproblem import Options, Scope, Status, Subproblem

CURVE = [(0, 16), (1, 9), (4, 4), (9, 1), (16, 0)]


class Watched(InlinePool):
    def __init__(self, size):
        super().__init__(size)
        self.asked = []

    def submit(self, problem, subproblem, options, priority=0):
        self.asked.append(subproblem)
        return super().submit(problem, subproblem, options, priority)


@pytest.mark.parametrize("size", [1, 2, 7])
def test_every_worker_has_a_solve_during_the_payoff_table(size):
    run = run_of(problem := pick_one(CURVE), pool=(pool := Watched(size)))
    assert values_of(problem, scouted_payoff(run).rows) == [(0, 16), (16, 0)]
    assert len(pool.asked) == max(size, 2)
    assert run.solves == 4 + len(run.known) == 4 + max(size - 2, 0)


@pytest.mark.parametrize("method", [exact, lambda run: augmecon(run, 17), lambda run: weighted(run, 9)])
def test_their_plans_are_starts_and_leave_the_front_as_it_is(method):
    run = run_of(problem := pick_one(CURVE), pool=(pool := Watched(7)))
    assert values_of(problem, method(run).solutions) == CURVE
    inner = [plan.x for plan in run.known if plan.point.all()]
    assert any(each.start is x for each in pool.asked for x in inner)


def test_a_lone_table_and_a_shared_pool_get_no_scouts():
    payoff_table(run_of(pick_one(CURVE), pool=(pool := Watched(7))))
    run = run_of(pick_one(CURVE), pool=pool)
    run.shares_pool = True
    scouted_payoff(run)
    assert len(pool.asked) == 4


@pytest.mark.parametrize(("solver", "size", "most"), [("highs", 2, 1), ("auto", 2, 0), ("auto", 5, 3)])
def test_under_auto_only_workers_without_a_row_scout(monkeypatch, solver, size, most):
    monkeypatch.setattr(scouts, "_LONG_WAIT_SECONDS", 0.0)
    sent, problem = [], pick_one(CURVE)
    pool = SimpleNamespace(size=size, submit=lambda *_: sent.append(Future()) or sent[-1], cancel=lambda _: None)
    team = scouts.Scouts(pool, problem)
    with team.offering([Subproblem((single(problem, 0),), Scope.whole(problem))] * 9):
        for rows_under_way in (2, 1):
            team.send(size - rows_under_way, Options(solver))
    assert len(sent) == most


def test_a_worker_whose_row_ends_early_scouts_while_the_other_takes_long(monkeypatch):
    monkeypatch.setattr(scouts, "_LONG_WAIT_SECONDS", 0.0)
    slow = Future()

    class SlowFirstRow(Watched):
        def submit(self, *question):
            answer = super().submit(*question)
            if len(self.asked) > 1:
                return answer
            self.held = answer.result()
            return slow

    pool = SlowFirstRow(2)
    table = threading.Thread(target=scouted_payoff, args=[run_of(pick_one(CURVE), pool=pool)], daemon=True)
    table.start()
    wait_until(lambda: len(pool.asked) > 3)
    slow.set_result(pool.held)
    table.join(60)
    assert not table.is_alive()


def test_a_scout_that_outlasts_the_table_is_ended_and_stops_nothing():
    problem = endless_problem()
    with LocalPool(2) as pool:
        run, sent, submit = run_of(problem, pool=pool), [], pool.submit
        pool.submit = lambda *question: sent.append(submit(*question)) or sent[-1]
        quick = Subproblem((any_plan(problem),), run.scope)
        with run.scouting([Subproblem((single(problem, 0),), run.scope)]):
            run.solve_all([quick])
        assert sent[1].result(60).status is Status.UNKNOWN
        assert run.solve_all([quick])[0].status is Status.OPTIMAL
        assert run.stopped is None


def test_two_workers_take_a_grid_from_both_ends_until_a_plan_answers_two_cells():
    grid = Grid([np.arange(9.0, -1, -1)], np.array([0.1]))
    assert (grid.next_cell([]), grid.next_cell([(0,)])) == ((0,), (9,))
    grid.bypass((9,), np.array([0.0]))
    assert grid.next_cell([(0,)]) == (8,)
    grid.bypass((8,), np.array([0.0]))
    assert grid.next_cell([(0,)]) == (4,)
