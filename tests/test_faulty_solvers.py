"""Solver doubles that err, time out or lie."""

import itertools
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers import InlinePool, run_of, small_model, values_of

from mode_engine.core.errors import NoPlanError
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Answer
from mode_engine.solving.subproblem import Status

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 6]))
FRONT = [(6 - y, y) for y in range(7)]

FAULTS = {
    "errs": lambda solve, program: Answer(Status.UNKNOWN, failure="it broke"),
    "ignores its limits": lambda solve, program: solve(replace(program, rows=program.rows[:0], start=None)),
    "breaks a row": lambda solve, program: Answer(Status.OPTIMAL, np.array([9.0, 9.0]), -1e9),
    "returns no numbers": lambda solve, program: Answer(Status.OPTIMAL, np.array([np.nan, np.nan]), -1e9),
}


def faulty_pool(fault, when):
    """`when(call, setting)` says which solves go wrong; calls count from 0."""
    calls = itertools.count()

    class Double(Adapter):
        def solve(self, program):
            return fault(super().solve, program) if when(next(calls), self._setting) else super().solve(program)

    return InlinePool(adapter=Double)


@pytest.mark.parametrize("method", [partial(augmecon, points=7), exact], ids=["augmecon", "exact"])
@pytest.mark.parametrize("fault", FAULTS)
def test_the_other_solver_takes_over(fault, method):
    run = run_of(LINE, pool=faulty_pool(FAULTS[fault], lambda call, setting: setting.solver == "highs"))
    front = method(run)
    assert (values_of(LINE, front.solutions), front.coverage_gap, run.stopped) == (FRONT, 0, None)


@pytest.mark.parametrize(
    "lie", [Answer(Status.INFEASIBLE), Answer(Status.OPTIMAL, np.array([6.0, 0.0]), 5.0)], ids=["infeasible", "bound"]
)
def test_a_claim_that_a_known_plan_refutes_is_not_believed(lie):
    run = run_of(LINE, pool=faulty_pool(lambda solve, program: lie, lambda call, setting: call == 1))
    (plan,) = lexicographic_optima(run, [0])
    assert (values_of(LINE, [plan]), plan.proven, run.solves) == ([(6, 0)], True, 3)


def test_nor_is_unbounded_where_every_variable_has_bounds():
    pool = faulty_pool(lambda solve, program: Answer(Status.UNBOUNDED), lambda call, setting: call == 0)
    (plan,) = lexicographic_optima(run_of(replace(LINE, upper=np.full(2, 9.0)), pool=pool), [0])
    assert (values_of(LINE, [plan]), plan.proven) == ([(6, 0)], True)


@pytest.mark.parametrize("fault", ["errs", "breaks a row"])
@pytest.mark.parametrize("first_bad", range(9))
def test_a_subproblem_that_no_solver_answers_is_never_passed_off_as_complete(fault, first_bad):
    run = run_of(LINE, pool=faulty_pool(FAULTS[fault], lambda call, setting: first_bad <= call < first_bad + 3))
    front = augmecon(run, points=7)
    assert (front.coverage_gap, run.stopped) == (None, "solver_failure")
    assert all(plan.x.sum() <= 6 for plan in front.solutions)
    proven = values_of(LINE, [plan for plan in front.solutions if plan.proven])
    assert set(proven) <= set(FRONT)
    assert len(proven) >= (6 if first_bad >= 4 else 1)


def shortfall(front):
    return max(min(max(x - u, y - v, 0) for u, v in values_of(LINE, front.solutions)) for x, y in FRONT) / 6


@pytest.mark.parametrize("lasting", [3, 10**6], ids=["once", "from then on"])
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("first_bad", range(4, 9))
def test_an_exact_front_ends_and_keeps_its_bound_when_no_solver_answers(fault, first_bad, lasting):
    run = run_of(LINE, pool=faulty_pool(FAULTS[fault], lambda call, setting: 0 <= call - first_bad < lasting))
    front = exact(run)
    assert run.stopped == "solver_failure"
    assert front.coverage_gap != 0
    assert front.coverage_gap is None or shortfall(front) <= front.coverage_gap
    assert len(front.solutions) >= first_bad - 2
    assert set(values_of(LINE, [plan for plan in front.solutions if plan.proven])) <= set(FRONT)


@pytest.mark.parametrize("last_good", range(4, 9))
def test_an_exact_front_out_of_time_keeps_its_points_and_a_true_bound(monkeypatch, last_good):
    def late(solve, program):
        monkeypatch.setattr(time, "time", lambda: deadline + 0.1)
        return Answer(Status.UNKNOWN)

    deadline = time.time() + 1000
    run = run_of(LINE, pool=faulty_pool(late, lambda call, setting: call >= last_good), deadline=deadline)
    front = exact(run)
    assert (run.stopped, len(front.solutions)) == ("time_limit", last_good - 2)
    assert 0 < shortfall(front) <= front.coverage_gap <= 1


@pytest.mark.parametrize("fault", ["errs", "breaks a row"])
def test_unknown_is_not_taken_for_infeasible(fault):
    with pytest.raises(NoPlanError, match="one may exist"):
        payoff_table(run_of(LINE, pool=faulty_pool(FAULTS[fault], lambda call, setting: True)))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_search_ends_though_the_solvers_keep_failing(fault):
    def fails(solve, program):
        return FAULTS["errs" if program.costs[-1] and fault == "ignores its limits" else fault](solve, program)

    run = run_of(LINE, pool=faulty_pool(fails, lambda call, setting: call >= 4))
    decision = play_utility(run, Settings(), np.array([1.0, 0.0]), rounds=3)
    assert (run.stopped, decision.exhausted) == ("solver_failure", False)
    assert values_of(LINE, [decision.chosen]) == [(6, 0)]


def test_a_plan_found_as_time_runs_out_is_kept_with_its_gap(monkeypatch):
    def late(solve, program):
        monkeypatch.setattr(time, "time", lambda: deadline + 0.1)
        return Answer(Status.FEASIBLE, np.array([4.0, 1.0]), bound=-6.0)

    deadline = time.time() + 1000
    run = run_of(LINE, pool=faulty_pool(late, lambda call, setting: True), deadline=deadline)
    first, stand_in = payoff_table(run).rows
    assert (values_of(LINE, [first]), first.proven, first.gap) == ([(4, 1)], False, 0.5)
    assert (stand_in.proven, stand_in.gap, run.stopped) == (False, None, "time_limit")


def test_infeasible_at_the_deadline_is_not_believed(monkeypatch):
    def late(solve, program):
        monkeypatch.setattr(time, "time", lambda: deadline + 0.1)
        return Answer(Status.INFEASIBLE)

    deadline = time.time() + 1000
    with pytest.raises(NoPlanError, match="time limit"):
        payoff_table(run_of(LINE, pool=faulty_pool(late, lambda call, setting: True), deadline=deadline))


def test_a_front_within_a_gap_claims_no_coverage():
    def stops_early(solve, program):
        answer = solve(program)
        return replace(answer, bound=answer.bound - 1)

    run = run_of(LINE, pool=faulty_pool(stops_early, lambda call, setting: call == 0), gap=0.5)
    front = augmecon(run, points=7)
    assert (front.solutions[0].proven, front.coverage_gap, run.stopped) == (True, None, None)
    assert front.solutions[0].gap == pytest.approx(1 / 6, abs=0.1)
