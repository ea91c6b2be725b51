"""The solvers on shortlists of the integers, against trying every design."""

import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pytest
from drawn import Drawn
from helpers import SOLVERS, InlinePool, run_of
from mip import xsum

from mode_engine.methods.exact import exact
from mode_engine.modeling.builder import Builder
from mode_engine.solving import drafts, enumeration, shortlist
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.highs import Highs
from mode_engine.solving.program import Answer, Program, Setting
from mode_engine.solving.subproblem import Goal, Options, Scope, Status, Subproblem, Tchebycheff


@pytest.fixture
def short_lists(monkeypatch):
    monkeypatch.setattr(shortlist, "_FEWEST_PRICED", 1)
    monkeypatch.setattr(shortlist, "_GROWTH", 2)
    monkeypatch.setattr(shortlist, "_LARGEST_TRIAL", 1.0)


class Listed:
    """`lists` has, for each program, whether each of its searches omitted any integer."""

    def __init__(self, model, solver, spoil=lambda program, answer: answer):
        self._rank, self._adapter, self._spoil = model.adapter("ranking").rank, model.adapter(solver), spoil
        self.lists = []

    def solve(self, program):
        self.lists.append([])
        return shortlist.solve(self._rank, self._search, program)

    def _search(self, program):
        self.lists[-1].append(program.omitted is not None)
        return self._spoil(program, self._adapter.solve(program))


def check(solver, seed):
    model = Drawn(seed, 9, 0) if seed % 4 else Drawn(seed, 4, 2)
    listed = Listed(model, solver)
    for program in model.programs(4):
        values = model.values(program)
        model.check(answer := listed.solve(program), values)
        if answer.x is not None:
            margin = 1.5 + 1e-3 * abs(values.min())
            model.check(listed.solve(replace(program, start=np.append(answer.x, 0.0))), values)
            model.check(listed.solve(replace(program, cutoff=values.min() + margin)), values)
            assert listed.solve(replace(program, cutoff=values.min() - 0.1)).status is Status.INFEASIBLE
    return listed.lists


@pytest.mark.parametrize("solver", SOLVERS)
def test_it_finds_the_optimum_on_the_first_list_on_a_later_one_or_on_none(short_lists, solver):
    lists = [each for seed in range(30) for each in check(solver, seed)]
    assert all(kind in lists for kind in ([True], [True, True], [True, False], [False]))


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
def test_it_does_on_many_models(short_lists, solver):
    for seed in range(100, 1100):
        check(solver, seed)


def programs_with_plans(models):
    for seed in range(models):
        model = Drawn(seed, 9, 0)
        for program in model.programs(3):
            if np.isfinite(values := model.values(program)).any():
                yield model, program, values


def test_a_poor_start_hides_no_better_plan(short_lists):
    for model, program, values in programs_with_plans(25):
        for start in model.designs[np.argsort(values)[: np.isfinite(values).sum()][[-1, 0]]]:
            model.check(Listed(model, "cbc").solve(replace(program, start=np.append(start, 0.0))), values)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_gap_is_of_the_whole_cost_and_its_bound_is_true(short_lists, solver):
    inexact = 0
    for model, program, values in programs_with_plans(40):
        answer = Listed(model, solver).solve(replace(program, relative_gap=0.3))
        assert answer.status is Status.OPTIMAL
        assert answer.value - 0.3 * abs(answer.value) - 1e-5 <= answer.bound <= values.min() + 1e-5
        inexact += answer.bound < answer.value - 1e-3
    assert inexact


def test_a_gap_from_a_plan_beyond_the_cutoff_hides_none_below_it(short_lists):
    for model, program, values in programs_with_plans(25):
        if len(worse := np.flatnonzero(np.isfinite(values) & (values > values.min() + 2))):
            start = np.append(model.designs[worse[0]], 0.0)
            asked = replace(program, start=start, cutoff=values.min() + 2, absolute_gap=1e6)
            assert Listed(model, "cbc").solve(asked).status is Status.OPTIMAL


def test_wrong_duals_never_give_a_wrong_proof(short_lists, monkeypatch):
    generator, true = np.random.default_rng(0), Highs.duals
    monkeypatch.setattr(Highs, "duals", lambda lp: true(lp) * generator.uniform(0, 3) + generator.normal())
    for model, program, values in programs_with_plans(25):
        model.check(Listed(model, "cbc").solve(program), values)


def test_a_search_that_is_cut_short_gives_its_best_plan_and_a_true_bound(short_lists):
    def unproven(program, answer):
        is_first = answer.x is not None and program.start is None
        return replace(answer, status=Status.FEASIBLE) if is_first else Answer(Status.UNKNOWN)

    beaten = 0
    for model, program, values in programs_with_plans(25):
        answer = Listed(model, "cbc", unproven).solve(program)
        assert not answer.is_settled
        assert answer.bound <= values.min() + 1e-5
        beaten += values.min() + 1e-3 < answer.value < math.inf
    assert beaten


def test_a_solver_that_calls_a_list_with_a_plan_infeasible_is_not_believed(short_lists):
    def denying(program, answer):
        return answer if program.start is None else Answer(Status.INFEASIBLE)

    statuses = set()
    for model, program, values in programs_with_plans(25):
        statuses.add((answer := Listed(model, "cbc", denying).solve(program)).status)
        if answer.is_settled:
            model.check(answer, values)
    assert statuses == {Status.OPTIMAL, Status.UNKNOWN}


def test_infeasible_at_the_end_of_its_time_shows_nothing_and_half_the_time_is_left_for_all_integers(short_lists):
    def late(program, answer):
        if program.omitted:
            time.sleep(program.seconds)
        return Answer(Status.INFEASIBLE) if program.omitted else answer

    model, program, values = next(programs_with_plans(5))
    listed = Listed(model, "cbc", late)
    model.check(listed.solve(replace(program, seconds=2.0, wants_plan=True)), values)
    assert not listed.solve(replace(program, seconds=0.2, start=None)).is_settled
    assert listed.lists[0] == [True, False]


def test_integers_with_no_upper_bound_or_with_fractional_bounds(short_lists):
    """Cover 7 with parts of 2, 3, 4 and 5, of which at least half a part of 5: that one and a 2 cost 9 + 2."""
    builder = Builder()
    parts = [builder.variable("part", size, lower=0.5 * (size == 5), integer=True) for size in (2, 3, 4, 5)]
    builder.require("cover", (), xsum(size * part for size, part in enumerate(parts, start=2)) >= 7)
    builder.objective("any", "min", xsum(parts))
    adapter = Adapter(builder.problem(), Setting("highs"), relaxed=False)
    answer = shortlist.solve(adapter.rank, adapter.solve, Program(np.array([2.0, 4, 6, 9, 0]), [], {}, math.inf))
    assert (answer.status, answer.x.round().tolist(), answer.bound) == (Status.OPTIMAL, [1, 0, 0, 1], pytest.approx(11))


class Assignment:
    """Of nine jobs, with two costs. `points` has those of every permutation."""

    def __init__(self, jobs=9):
        costs, builder = np.random.default_rng(0).integers(1, 50, (2, jobs, jobs)), Builder()
        x = np.array([[builder.variable("x", (i, j), 0, 1, True) for j in range(jobs)] for i in range(jobs)])
        for at, line in enumerate([*x, *x.T]):
            builder.require("once", at, xsum(line) == 1)
        for name, cost in zip("ab", costs, strict=True):
            builder.objective(
                name, "min", xsum(c * each for c, each in zip(cost.ravel().tolist(), x.flat, strict=True))
            )
        self.problem, self.searches = builder.problem(), []
        self.points = costs[:, range(jobs), np.array(list(itertools.permutations(range(jobs))))].sum(axis=2).T

    def pool(self):
        searches = self.searches

        class Noted(Adapter):
            def solve(self, program):
                searches.append((self._setting.solver, program.omitted is not None))
                return super().solve(program)

        return InlinePool(adapter=Noted)


@pytest.mark.parametrize("is_large", [False, True])
def test_auto_traces_a_front_on_shortlists_and_races_them_on_a_large_model_too(monkeypatch, is_large):
    monkeypatch.setattr(enumeration, "suits", lambda _: False)
    model = Assignment()
    if is_large:
        monkeypatch.setattr(drafts, "_LARGE_NONZEROS", model.problem.matrix.nnz)
    front = exact(run_of(model.problem, "auto", pool=model.pool()))
    ordered = np.unique(model.points, axis=0)
    efficient = ordered[ordered[:, 1] < np.minimum.accumulate(np.append(np.inf, ordered[:-1, 1]))]
    assert sorted(plan.point.tolist() for plan in front.solutions) == efficient.tolist()
    assert ("cbc", True) in model.searches
    assert not is_large or ("cbc", False) not in model.searches


def test_a_tchebycheff_goal_has_shortlists_too(short_lists):
    model = Assignment()
    pool, ideal = model.pool(), model.points.min(axis=0) - 1.0
    for share in np.linspace(0.1, 0.9, 9):
        slopes = np.array([share, 1 - share])
        subproblem = Subproblem((Goal(np.full(2, 1e-3), Tchebycheff(slopes, ideal)),), Scope.whole(model.problem))
        plan = pool.submit(model.problem, subproblem, Options("auto")).result().solution
        points = np.vstack([plan.point, model.points])
        values = ((points - ideal) * slopes).max(axis=1) + 1e-3 * points.sum(axis=1)
        assert (plan.proven, values[0]) == (True, pytest.approx(values[1:].min(), rel=1e-9))
    assert any(omits for _, omits in model.searches)
