"""Subproblems of integers that a worker sets up and checks together."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, IntegerModel, small_model

from mode_engine.solving import solver
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Answer
from mode_engine.solving.solver import Solver
from mode_engine.solving.subproblem import Goal, Options, Scope, Status, Subproblem, Tchebycheff

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 6]))
MOST_X = Goal(np.array([10.0, 1.0]))


def with_y_from(least, start=None, goals=(MOST_X,), floor=-np.inf, fixed=None):
    """For MOST_X, the optimum is (6 - least, least)."""
    scope = Scope(np.array([np.inf, -least]), np.array([floor, -np.inf]), fixed or {})
    return Subproblem(goals, scope, np.array(start or (0, 6), dtype=float))


def answered(subproblems, adapter=Adapter, **options):
    return Solver(LINE, adapter).solve_some([(each, Options("highs", **options)) for each in subproblems])


@pytest.fixture(autouse=True)
def whole_batches(monkeypatch):
    monkeypatch.setattr(solver, "_LONGEST_BATCH_SECONDS", np.inf)


@pytest.fixture
def taken_alone(monkeypatch):
    subproblems, solve = [], Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda *given: subproblems.append(given[1]) or solve(*given))
    return subproblems


@pytest.mark.parametrize("name", SOLVERS_AND_AUTO)
def test_the_optima_are_those_of_enumeration(name, taken_alone):
    asked = 0
    for seed in range(25):
        model, generator = IntegerModel.drawn(seed), np.random.default_rng(seed)
        problem, every = model.problem(), itertools.product(range(model.most + 1), repeat=model.rows.shape[1])
        plans = np.array([x for x in every if model.is_feasible(x)], dtype=float)
        scores, questions, least = np.array([model.score(x) for x in plans]), [], []
        if abs(model.gains).max() > 500:
            continue
        for start in generator.integers(len(plans), size=6):
            weights = generator.integers(1, 50, len(model.gains))
            limits = scores[start] + generator.choice([0, 2.5, 100, np.inf], len(weights))
            scope = Scope.whole(problem).narrowed(limits * model.factors)
            questions.append((Subproblem((Goal(weights / model.factors),), scope, plans[start]), Options(name)))
            least.append((weights, limits, (scores[(scores <= limits).all(axis=1)] @ weights).min()))
        for outcome, (weights, limits, value) in zip(Solver(problem).solve_some(questions), least, strict=True):
            plan, asked = outcome.solution, asked + 1
            assert model.is_feasible(plan.x)
            assert (model.score(plan.x) <= limits).all()
            assert (model.score(plan.x) @ weights, plan.bound) == (value, value)
            assert (plan.proven, plan.gap, outcome.solves) == (True, 0, 1)
            assert plan.point == pytest.approx(model.score(plan.x) * model.factors)
    assert asked > 80
    assert not taken_alone


LIES = {
    "an error": Answer(Status.UNKNOWN, failure="it broke"),
    "infeasible": Answer(Status.INFEASIBLE),
    "a broken row": Answer(Status.OPTIMAL, np.array([9.0, 2.0]), -92),
    "a broken limit": Answer(Status.OPTIMAL, np.array([5.0, 1.0]), -51),
    "no numbers": Answer(Status.OPTIMAL, np.array([np.nan, np.nan]), -42),
    "a plan short of its bound": Answer(Status.OPTIMAL, np.array([3.0, 3.0]), -34),
    "a plan beyond its bound": Answer(Status.OPTIMAL, np.array([3.0, 3.0]), -32),
    "a plan worse than the start": Answer(Status.OPTIMAL, np.array([0.0, 5.0]), -5),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_wrong_answer_is_asked_for_again(lie):
    calls = itertools.count()

    class Double(Adapter):
        def solve(self, program):
            return LIES[lie] if next(calls) == 1 else super().solve(program)

    outcomes = answered([with_y_from(least) for least in (1, 2, 3)], Double)
    assert [each.solution.x.tolist() for each in outcomes] == [[5, 1], [4, 2], [3, 3]]
    assert [(each.solution.proven, each.solves) for each in outcomes] == [(True, 1), (True, 2), (True, 1)]


def test_integers_within_the_solvers_tolerance_are_made_whole(taken_alone):
    class Blurred(Adapter):
        def solve(self, program):
            return replace(answer := super().solve(program), x=answer.x + 1e-7)

    assert [each.solution.x.tolist() for each in answered(map(with_y_from, (1, 2)), Blurred)] == [[5, 1], [4, 2]]
    assert not taken_alone


NOT_PLAIN = {
    "no start": (replace(with_y_from(2), start=None), [4, 2]),
    "a start that breaks a row": (with_y_from(2, start=(9, 9)), [4, 2]),
    "a start outside the limits": (with_y_from(2, start=(6, 0)), [4, 2]),
    "a start between integers": (with_y_from(2, start=(0.5, 5.5)), [4, 2]),
    "a floor": (with_y_from(2, floor=-3), [3, 3]),
    "a fixed variable": (with_y_from(2, fixed={0: 1}), [1, 5]),
    "a second goal": (with_y_from(2, goals=(Goal(np.ones(2)), Goal(np.array([0.0, 1.0])))), [0, 6]),
    "weights between steps": (with_y_from(2, goals=(Goal(np.array([1.2, 1.1])),)), [4, 2]),
    "too many steps": (with_y_from(2, goals=(Goal(np.array([1e8, 2e7])),)), [4, 2]),
    "a distance": (with_y_from(2, goals=(Goal(np.ones(2), Tchebycheff(np.ones(2), np.full(2, -6.0))),)), [3, 3]),
}


@pytest.mark.parametrize("kind", NOT_PLAIN)
def test_other_subproblems_are_solved_in_their_place(kind, taken_alone):
    subproblem, optimum = NOT_PLAIN[kind]
    outcomes = answered([with_y_from(1), subproblem, with_y_from(5)])
    assert [each.solution.x.tolist() for each in outcomes] == [[5, 1], optimum, [1, 5]]
    assert taken_alone == [subproblem]


def test_a_search_with_a_gap_is_solved_alone(taken_alone):
    subproblems = [with_y_from(1), with_y_from(2)]
    answered(subproblems, gap=0.1)
    assert taken_alone == subproblems


def test_a_model_off_a_lattice_is_solved_one_at_a_time(taken_alone):
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 6.5]), integer=False)
    outcomes = Solver(problem).solve_some([(with_y_from(least), Options()) for least in (1.25, 2)])
    assert np.array([each.solution.x for each in outcomes]) == pytest.approx(np.array([[5.25, 1.25], [4.5, 2]]))
    assert len(taken_alone) == 2


def test_after_the_deadline_nothing_is_searched_or_proven():
    outcomes = answered(map(with_y_from, (1, 2)), deadline=time.time() - 1)
    assert [(each.status, each.solution.proven, each.solves) for each in outcomes] == [(Status.FEASIBLE, False, 0)] * 2


def test_a_slow_batch_ends_with_what_it_has_searched(monkeypatch):
    monkeypatch.setattr(solver, "_LONGEST_BATCH_SECONDS", -1)
    assert [each.solution.x.tolist() for each in answered(map(with_y_from, (1, 2, 3)))] == [[5, 1]]
