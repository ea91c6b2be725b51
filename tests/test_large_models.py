"""The dive that large models get unasked, and the search after it. Here every model counts as large."""

import time
from functools import partial

import numpy as np
import pytest
from cases import near, problem_of, reference_of
from helpers import InlinePool, run_of, values_of

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.drafted import with_drafts
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.solving import drafts, searches, tree
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.highs import Highs
from mode_engine.solving.leaves import LeafSolver
from mode_engine.solving.program import Answer
from mode_engine.solving.subproblem import Status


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


@pytest.mark.parametrize("solver", ["highs", "auto"])
def test_the_dive_changes_no_proven_answer(monkeypatch, solver):
    problem = problem_of("facility")
    run = run_of(problem, solver, deadline=time.time() + 600)
    dived = with_drafts(run, partial(augmecon, run, 5), 5)
    monkeypatch.undo()
    plain = augmecon(run_of(problem), 5)
    assert np.array(values_of(problem, dived.solutions)) == near(np.array(values_of(problem, plain.solutions)))
    assert all(plan.proven for plan in dived.solutions)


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
