"""Every method on small random integer models, with mixed senses, constants, decimals and unlike scales."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, InlinePool, IntegerModel, run_of
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.rltp import Search, Settings
from mode_engine.methods.weighted import weighted
from mode_engine.solving import cutting_tree, ordered_tree


def scores(model, solutions):
    """Also checks each plan, and the values reported for it, by the model's own arithmetic."""
    problem = model.problem()
    for solution in solutions:
        assert model.is_feasible(solution.x)
        assert solution.proven
        expected = model.factors * (model.gains @ solution.x) + model.constants
        noise = 1e-14 * (model.factors * (abs(model.gains) @ solution.x) + abs(model.constants))
        assert (abs(np.array(list(problem.values(solution.point).values())) - expected) <= noise).all()
    return [model.score(solution.x) for solution in solutions]


def lexicographic_table(front):
    return [min(front, key=lambda score: (score[first], score)) for first in range(len(front[0]))]


def check_payoff(seed, solver):
    model = IntegerModel.drawn(seed)
    assert scores(model, payoff_table(run_of(model.problem(), solver)).rows) == lexicographic_table(model.efficient())


def check_front(seed, solver):
    model, points = IntegerModel.drawn(seed), 2 + seed % 5
    efficient = model.efficient()
    front = augmecon(run_of(model.problem(), solver, pool=InlinePool(size=1 + seed % 3)), points)
    found = scores(model, front.solutions)
    assert len(set(found)) == len(found)
    assert set(found) <= set(efficient)

    table = np.array(lexicographic_table(efficient))
    ideal, worst = table.min(axis=0).tolist(), table.max(axis=0).tolist()
    axes = [
        [low + Fraction(step, points - 1) * (high - low) for step in range(points)]
        for low, high in zip(ideal[1:], worst[1:], strict=True)
    ]
    for limits in itertools.product(*axes):

        def best(among, limits=limits):
            within = (s[0] for s in among if all(cost <= limit for cost, limit in zip(s[1:], limits, strict=True)))
            return min(within, default=None)

        assert best(found) == best(efficient), "a cell of the grid was skipped wrongly"

    if front.coverage_gap is not None:
        ranges = np.maximum(np.subtract(worst, ideal), 1)
        true_gap = max(((np.array(found) - score) / ranges).max(axis=1).min() for score in efficient)
        assert true_gap <= front.coverage_gap + 1e-12
        assert front.coverage_gap > 0 or set(found) == set(efficient)


def check_rltp(seed, solver):
    model, generator = IntegerModel.drawn(seed), np.random.default_rng(seed)
    efficient, run = model.efficient(), run_of(model.problem(), solver)
    search = Search(payoff_table(run), Settings(shown=3 + seed % 3, normalize=seed % 4 > 0, seed=seed))
    within, favourite = efficient, None
    for _ in range(3):
        search = search.next_round(run)
        shown = search.rounds[-1].shown
        found = scores(model, shown)
        assert set(found) <= set(within)
        assert len(set(found)) == len(found) == min(search.settings.shown, len(within))
        assert favourite is None or favourite in shown

        liked = generator.permutation(len(shown))[: generator.integers(1, 3)]
        search, favourite = search.answered([shown[index] for index in liked], {}), shown[liked[0]]
        twice_levels = np.array(found)[liked].max(axis=0) + np.array(found).max(axis=0)
        within = [score for score in efficient if (2 * np.array(score) <= twice_levels).all()]
    assert run.stopped is None


def check_weighted(seed, solver):
    model = IntegerModel.drawn(seed)
    efficient = model.efficient()
    front = weighted(run_of(model.problem(), solver), points=3)
    found = scores(model, front.solutions)
    assert len(set(found)) == len(found)
    assert set(found) <= set(efficient)
    assert front.coverage_gap is None or found == efficient
    ranges = np.ptp(lexicographic_table(efficient), axis=0)
    for pair in itertools.combinations_with_replacement(np.flatnonzero(ranges), 2):
        reached, best = (
            (np.array(among) / np.maximum(ranges, 1))[:, pair].sum(axis=1).min() for among in (found, efficient)
        )
        assert reached == pytest.approx(best, abs=1e-6)


def check_exact(seed, solver):
    model = IntegerModel.drawn(seed)
    problem = model.problem()
    front = exact(run_of(problem, solver, pool=InlinePool(size=1 + seed % 3)))
    assert sorted(scores(model, front.solutions)) == model.efficient()
    if abs(model.gains).max() < 10**7:
        assert front.coverage_gap == 0
        return
    # Off a lattice, what is left is one step of the resolution, which a narrow range makes a larger share.
    table = np.array(lexicographic_table(model.efficient()))
    ranges = np.where(np.ptp(table, axis=0), np.ptp(table, axis=0), np.maximum(abs(table[0]), 1))
    largest_units = np.sqrt(2) * abs(model.gains).max(axis=1)  # A unit is the nearest power of two.
    assert front.coverage_gap <= max(1e-5, (1e-5 * largest_units / ranges).max())


def check_thinned(seed, solver):
    model, tolerance = IntegerModel.drawn(seed), [0.05, 0.2, 0.5][seed % 3]
    efficient = model.efficient()
    front = exact(run_of(model.problem(), solver, pool=InlinePool(size=1 + seed % 2)), tolerance)
    found = scores(model, front.solutions)
    assert set(found) <= set(efficient)
    ranges = np.maximum(np.ptp(lexicographic_table(efficient), axis=0), 1e-9)
    true_gap = max(((np.array(found) - score) / ranges).max(axis=1).min() for score in efficient)
    assert true_gap - 1e-12 <= front.coverage_gap < tolerance


CHECKS = [check_payoff, check_front, check_exact, check_thinned, check_weighted, check_rltp]


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("check", CHECKS)
@settings(max_examples=25, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_method_agrees_with_enumeration(check, solver, seed):
    # The rare front of hundreds of points is left to the slow test.
    assume(len(IntegerModel.drawn(seed).efficient()) <= 100)
    check(seed, solver)


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 300), marks=pytest.mark.slow)], ids=len)
@pytest.mark.parametrize("check", CHECKS)
def test_it_does_by_the_tree_with_whole_flows_behind_gates(check, seeds, monkeypatch):
    monkeypatch.setattr(IntegerModel, "drawn", IntegerModel.gated)
    monkeypatch.setattr(cutting_tree, "_LONG", 3)
    monkeypatch.setattr(ordered_tree, "_REGULAR", 0)
    for seed in seeds:
        check(seed, "auto")


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("largest", [10**6, 10**7])
@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 300), marks=pytest.mark.slow)])
def test_a_front_is_complete_where_one_step_is_a_millionth_of_a_coefficient(seeds, largest, solver):
    for seed in seeds:
        model = IntegerModel.drawn(seed)
        model = replace(model, gains=np.random.default_rng(seed).integers(-largest, largest + 1, model.gains.shape))
        if len(efficient := model.efficient()) <= 40:
            front = exact(run_of(model.problem(), solver, pool=InlinePool(size=1 + seed % 3)))
            assert sorted(scores(model, front.solutions)) == efficient, seed


def test_cbc_keeps_the_branch_of_a_plan_just_outside_a_limit_off_a_lattice():
    check_exact(338, "cbc")


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("check", CHECKS)
def test_method_agrees_with_enumeration_on_many_models(check, solver):
    for seed in range(1000):
        check(seed, solver)
