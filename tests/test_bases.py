"""LPs that begin from an earlier basis: as right as SciPy's from none, in fewer pivots, and repeatable if promised."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from cases import problem_of
from covering import Covering
from helpers import InlinePool, run_of

import mode_engine
from mode_engine.core import tolerances
from mode_engine.core.solution import Solution
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.goals import single
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.methods.weighted import weighted
from mode_engine.solving import highs, mip_models
from mode_engine.solving.bases import Bases, Footholds
from mode_engine.solving.highs import Highs
from mode_engine.solving.program import Answer
from mode_engine.solving.solver import Solver
from mode_engine.solving.stage import Stage
from mode_engine.solving.subproblem import Options, Scope, Status, Subproblem

FRONTS = [partial(augmecon, points=5), partial(exact, tolerance=0.15), partial(weighted, points=4)]


def check(seed):
    model = Covering(seed)
    run = run_of(model.problem(), "auto", pool=InlinePool(size=1 + seed % 2))
    for front in FRONTS:
        model.check(front(run).solutions)
    model.check(play_utility(run, Settings(shown=3, seed=seed), np.ones(len(model.costs)), rounds=2).search.seen)
    assert run.stopped is None


@pytest.mark.parametrize("seed", range(6))
def test_every_plan_of_an_lp_is_efficient(seed):
    check(seed)


@pytest.mark.slow
def test_it_is_on_many_lps():
    for seed in range(6, 1000):
        check(seed)


@pytest.mark.parametrize("seed", range(3))
def test_a_senseless_basis_does_no_harm(seed, monkeypatch):
    generator, true = np.random.default_rng(seed), Highs.set_basis
    monkeypatch.setattr(Highs, "set_basis", lambda lp, basis: true(lp, generator.integers(0, 3, len(basis))))
    check(seed)


def test_infeasible_is_not_believed_of_an_lp_that_began_from_a_basis(monkeypatch):
    problem = problem_of("planning")
    expected = [plan.point for plan in augmecon(run_of(problem), 5).solutions]
    monkeypatch.setattr(Highs, "set_basis", lambda lp, basis: setattr(lp, "run", lambda seconds: Status.INFEASIBLE))
    found = augmecon(run_of(problem, "auto"), 5).solutions
    assert np.array([plan.point for plan in found]) == pytest.approx(np.array(expected))
    assert all(plan.certain for plan in found)


@pytest.mark.parametrize("slacks_refused", [1, 2])
def test_a_held_optimum_gets_both_tight_slacks_before_a_solve_from_no_basis(slacks_refused, monkeypatch):
    def refusing(layout, program, *more):
        programs.append(program)
        return Answer(Status.UNKNOWN) if 1 < len(programs) <= 1 + slacks_refused else true(layout, program, *more)

    true, programs, problem = highs.solve, [], problem_of("planning")
    monkeypatch.setattr(highs, "solve", refusing)
    outcome = Solver(problem).solve(
        Subproblem((single(problem, 0), single(problem, 1)), Scope.whole(problem)), Options()
    )
    assert outcome.solution.certain
    assert sum(program.basis is None for program in programs) == slacks_refused


def test_an_lp_that_fails_from_no_basis_goes_straight_to_the_loose_slack(monkeypatch):
    def refusing(layout, program, *more):
        limits.append(program.rows[0][1])
        return true(layout, program, *more) if len(limits) > 1 else Answer(Status.UNKNOWN)

    true, limits, problem = highs.solve, [], problem_of("planning")
    monkeypatch.setattr(highs, "solve", refusing)
    scope = Scope.whole(problem).narrowed(np.array([np.inf, 1e12]))
    assert Solver(problem).solve(Subproblem((single(problem, 0),), scope), Options()).solution.certain
    assert limits[1] / limits[0] - 1 == pytest.approx(tolerances.ROUNDOFF, rel=1e-3)


@pytest.mark.parametrize("name", ["planning", "facility"])
def test_an_invalid_plan_from_a_basis_is_replaced_by_one_from_none(name, monkeypatch):
    def spoilt(layout, program, *more):
        answer = true(layout, program, *more)
        return replace(answer, x=answer.x + 1) if program.basis is not None and answer.x is not None else answer

    true, problem = highs.solve, problem_of(name)
    expected = [plan.point for plan in augmecon(run_of(problem), 5).solutions]
    monkeypatch.setattr(highs, "solve", spoilt)
    monkeypatch.setattr(mip_models, "solve", lambda *_: Answer(Status.UNKNOWN))
    found = augmecon(run_of(problem, "auto"), 5).solutions
    assert np.array([plan.point for plan in found]) == pytest.approx(np.array(expected), rel=1e-10)


def pivots_of(name, method, workers=1):
    def counted(lp, seconds):
        status = true(lp, seconds)
        counts.append(lp.pivots())
        return status

    true, counts = Highs.run, []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Highs, "run", counted)
        method(run_of(problem_of(name), "auto", pool=InlinePool(workers)))
    return sum(counts)


@pytest.mark.parametrize(
    ("name", "method", "source", "share"),
    [
        ("planning", payoff_table, "note", 0.7),
        ("planning", partial(augmecon, points=20), "note", 0.25),
        ("recovery", partial(augmecon, points=20), "after", 0.8),
    ],
    ids=["the goal before", "the subproblem before", "the tree"],
)
def test_each_source_of_a_basis_spares_pivots(name, method, source, share, monkeypatch):
    with_it = pivots_of(name, method)
    monkeypatch.setattr(Bases, source, {"note": lambda *_: None, "after": lambda bases, _: bases.current}[source])
    assert with_it < share * pivots_of(name, method)


def test_a_search_takes_fewer_pivots_from_its_known_plans(monkeypatch):
    search = partial(play_utility, settings=Settings(shown=3), weights=np.ones(2), rounds=3)
    with_it = pivots_of("planning", search)
    monkeypatch.setattr(Stage, "with_distance", lambda stage, x: None)
    assert with_it < 0.5 * pivots_of("planning", search)


@pytest.mark.parametrize("size", [1, 3])
def test_a_box_search_takes_fewer_pivots_from_the_nearest_basis(size, monkeypatch):
    with_it = pivots_of("planning", exact, size)
    monkeypatch.setattr(Footholds, "nearest", lambda *_: None)
    assert with_it < pivots_of("planning", exact, size)


@pytest.mark.parametrize(
    ("limits", "expected"), [((9, 100, 9), None), ((9, 70, 9), 0), ((9, 30, 9), 1), ((9, 30, 0), 2), ((1, 100, 9), 0)]
)
def test_the_nearest_basis_goes_by_shares_of_the_ranges_and_ignores_the_users_own_limits(limits, expected):
    footholds = Footholds(Scope(np.array([9.0, 100, 9]), np.full(3, -np.inf)))
    for basis, point in enumerate([(0, 100, 1), (5, 20, 1), (8, 0, 0)]):
        footholds.note(Solution(np.zeros(1), np.array(point), True, 0.0), basis)
    assert footholds.nearest(np.array(limits)) == expected


def test_a_large_lp_begins_from_no_basis_only_for_its_payoff_rows(tmp_path, monkeypatch):
    """Its front is so steep at the ends that an optimum held exactly puts flows beyond their bounds."""
    mode_engine.init("planning", tmp_path / "case", size=2)
    true, from_none = highs.solve, []
    monkeypatch.setattr(highs, "solve", lambda *given: from_none.append(given[1].basis is None) or true(*given))
    plans = augmecon(run_of(problem_of(tmp_path / "case"), "auto"), 3).solutions
    assert ([plan.certain for plan in plans], sum(from_none)) == ([True] * 3, 2)


def bytes_of(plans):
    return [plan.x.tobytes() for plan in plans]


def test_a_search_repeats_to_the_last_digit_whatever_was_solved_before():
    def search(run):
        return bytes_of(play_utility(run, Settings(shown=3), np.ones(2), rounds=2).search.seen)

    used = run_of(problem := problem_of("planning"), "auto")
    used.known += augmecon(used, 7).solutions
    assert search(used) == search(run_of(problem, "auto"))


def test_a_named_solver_repeats_a_front_to_the_last_digit_in_any_order():
    one, three = (augmecon(run_of(problem_of("planning"), "highs", pool=InlinePool(size)), 7) for size in (1, 3))
    assert bytes_of(one.solutions) == bytes_of(three.solutions)
