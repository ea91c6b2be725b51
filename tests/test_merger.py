"""Two goals whose coefficients are too large for one weight to put them in order."""

import itertools
import time

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, IntegerModel, pick_one

from mode_engine.methods.goals import single
from mode_engine.solving import solver
from mode_engine.solving.solver import Solver
from mode_engine.solving.subproblem import Goal, Options, Scope, Status, Subproblem


def in_turn(problem, limit, start=None):
    scope = Scope.whole(problem).narrowed(np.array([np.inf, limit]))
    return Subproblem((single(problem, 0), single(problem, 1)), scope, start, in_series=True)


def with_rival(lead, step=1):
    """Ten million over the largest coefficient leaves a weight of 9. The rival is 1 worse, and `lead` better."""
    return pick_one([(0, 50 * step), (0, 51 * step), (1, (50 - lead) * step), (10**6, step)])


@pytest.mark.parametrize("step", [1, 0.1, 1 / 3, 1000])
@pytest.mark.parametrize(("lead", "solves"), [(7, {1}), (8, {1}), (9, {1, 3}), (10, {3})])
def test_a_rival_that_outweighs_the_first_goal_does_not_win(lead, solves, step):
    problem = with_rival(lead, step)
    outcome = Solver(problem).solve(in_turn(problem, 50 * step), Options())
    assert outcome.solution.point == pytest.approx([0, 50 * step])
    assert (outcome.solution.proven, outcome.solution.bound) == (True, 0)
    assert outcome.solves in solves


@pytest.mark.parametrize("step", [1, 0.1, 1 / 3])
def test_a_plan_is_doubted_from_the_room_at_which_a_rival_could_tie(step):
    problem = pick_one([(1, 41 * step), (10**6, step)])
    assert [Solver(problem).solve(in_turn(problem, limit * step), Options()).solves for limit in (49, 50)] == [1, 3]


def test_the_tries_end_where_they_mostly_fail():
    searches = Solver(problem := with_rival(10))
    assert [searches.solve(in_turn(problem, 50), Options()).solves for _ in range(4)] == [3, 3, 2, 2]


@pytest.mark.parametrize(("limit", "options"), [(np.inf, Options()), (50, Options(gap=0.01))], ids=["no limit", "gap"])
def test_the_goals_stay_apart_where_one_search_would_prove_nothing(limit, options):
    assert Solver(problem := with_rival(7)).solve(in_turn(problem, limit), options).solves == 2


def test_limits_that_no_plan_meets_take_one_search():
    outcome = Solver(problem := with_rival(7)).solve(in_turn(problem, 0), Options())
    assert (outcome.status, outcome.solves) == (Status.INFEASIBLE, 1)


def test_a_start_is_not_proven_after_the_deadline():
    problem, rival = with_rival(1), np.array([0.0, 0, 1, 0])
    outcome = Solver(problem).solve(in_turn(problem, 50, rival), Options(deadline=time.time() - 1))
    assert (outcome.status, outcome.solution.proven) == (Status.FEASIBLE, False)


@pytest.mark.parametrize("name", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("together", [1, 6])
def test_the_optima_are_those_of_enumeration(monkeypatch, name, together):
    monkeypatch.setattr(solver, "_LONGEST_BATCH_SECONDS", np.inf)
    plans, solves = np.array(list(itertools.product((0, 1), repeat=9))), set()
    for seed in range(6):
        generator = np.random.default_rng(seed)
        weights, *gains = generator.integers(1, 12, (4, 9))
        gains[0][0], factors = -(10**6), generator.choice([1, 0.1, 1 / 3], 3)
        model = IntegerModel(weights[None], [weights.sum() // 2], 1, np.array(gains), factors, np.zeros(3), ["max"] * 3)
        problem, feasible = model.problem(), [x for x in plans if model.is_feasible(x)]
        scores, searches = np.array([model.score(x) for x in feasible]), Solver(problem)
        goals, questions, best = (single(problem, 0), Goal(np.array([0, 1, 2]) / factors)), [], []
        for start in np.argsort(scores[:, 1:].sum(axis=1))[:36:6]:
            limits = np.array([np.inf, *scores[start, 1:]])
            scope = Scope.whole(problem).narrowed(limits * factors)
            questions.append((Subproblem(goals, scope, feasible[start] * 1.0, in_series=True), Options(name)))
            best.append(min((f, g + 2 * h) for f, g, h in scores[(scores <= limits).all(axis=1)].tolist()))
        outcomes = [each for at in range(0, 6, together) for each in searches.solve_some(questions[at : at + together])]
        assert [(f, g + 2 * h) for f, g, h in (model.score(each.solution.x) for each in outcomes)] == best
        assert all(each.solution.proven for each in outcomes)
        solves |= {each.solves for each in outcomes}
    assert solves >= {1, 3}
