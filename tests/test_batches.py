"""The methods where subproblems are quick, so that many are asked and answered at once."""

from contextlib import closing
from unittest.mock import Mock

import numpy as np
import pytest
from cases import problem_of
from helpers import Clocked, IntegerModel, run_of, small_model
from published import load_instance

from mode_engine.api.catalogue import as_case
from mode_engine.files.study.study import Workspace
from mode_engine.methods import enclosure, pace
from mode_engine.methods.exact import exact
from mode_engine.methods.heuristics import dive
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 400]))


def knapsack(objectives, seed, items=12):
    """Its first two objectives pull against each other, which makes the front long."""
    generator = np.random.default_rng(seed)
    weights, *gains = generator.integers(1, 100, (objectives + 1, items))
    gains[1] = generator.integers(0, 3, items) - gains[0]
    ones = np.ones(objectives)
    limits = np.array([weights.sum() // 2])
    return IntegerModel(weights[None], limits, 1, np.array(gains), ones, 0 * ones, ["max"] * objectives)


def true_gap(found, efficient):
    table = [min(efficient, key=lambda score, first=first: (score[first], score)) for first in range(len(found[0]))]
    return max(((np.array(found) - score) / np.ptp(table, axis=0)).max(axis=1).min() for score in efficient)


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize("stop_after", [40, 10**9])
def test_the_front_and_its_gap_agree_with_enumeration(monkeypatch, objectives, stop_after):
    monkeypatch.setattr(pace, "_QUEUED_PER_ANSWER", 1.0)
    model, pool = knapsack(objectives, seed=objectives), Clocked(2, 0.001)
    run = Run(model.problem(), pool, Options(), on_progress=lambda done, _: done > stop_after and run.interrupt())
    front, efficient = exact(run), model.efficient()
    found = sorted(model.score(plan.x) for plan in front.solutions)
    assert pool.quick > 20
    if not run.stopped:
        assert (stop_after > 40, found, front.coverage_gap) == (True, efficient, 0)
        return
    assert 0 < true_gap(found, efficient) <= front.coverage_gap + 1e-12
    assert set(found) <= set(efficient)


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_dropping_narrow_gaps_changes_no_plan_and_keeps_their_bound(monkeypatch, objectives):
    model, tolerance = knapsack(objectives, seed=objectives), 0.15
    kept = exact(run_of(model.problem(), "auto"), tolerance)
    monkeypatch.setattr(enclosure, "_MANY_CORNERS", 0)
    dropped = exact(run_of(model.problem(), "auto"), tolerance)
    found = [model.score(plan.x) for plan in dropped.solutions]
    assert found == [model.score(plan.x) for plan in kept.solutions]
    assert 0 < true_gap(found, model.efficient()) <= kept.coverage_gap + 1e-12
    assert kept.coverage_gap <= dropped.coverage_gap < tolerance


@pytest.mark.parametrize(
    ("size", "seconds", "batched"),
    [(2, 0.001, True), (2, 0.1, False), (1, 0.001, False)],
    ids=["quick", "slow", "one worker"],
)
def test_only_quick_searches_on_several_workers_wait_in_a_long_queue(size, seconds, batched):
    under_way = []
    run = Run(LINE, pool := Clocked(size, seconds), Options(), on_progress=lambda a, b: under_way.append(b - a))
    assert len(exact(run).solutions) == 401
    assert (max(under_way) > 4, pool.quick > 0) == (batched, batched)
    assert run.solves <= 1.1 * 401


@pytest.mark.parametrize(
    ("objectives", "seconds", "longest"), [(5, 0.001, 6), (5, 0.1, 4), (6, 0.001, 6), (7, 0.001, 4)]
)
def test_a_hurried_search_of_five_or_six_objectives_queues_quick_splits(monkeypatch, objectives, seconds, longest):
    """Two workers may always have two more probes waiting."""
    monkeypatch.setattr(pace.Pace, "is_hurried", lambda self, found: True)
    monkeypatch.setattr(pace, "_SHORT_QUEUE", 6)
    monkeypatch.setattr(pace, "_SPLITS_QUEUED_PER_ANSWER", 1.0)
    model, under_way = knapsack(objectives, seed=5, items=12 - objectives), []
    run = Run(model.problem(), Clocked(2, seconds), Options(), on_progress=lambda a, b: under_way.append(b - a))
    front = exact(run)
    assert (sorted(model.score(plan.x) for plan in front.solutions), front.coverage_gap) == (model.efficient(), 0)
    assert max(under_way[len(under_way) // 4 :]) == longest


@pytest.mark.parametrize(("seconds", "batched"), [(0.001, True), (0.1, False)])
def test_quick_dives_go_in_batches_and_give_the_same_plans(seconds, batched):
    problem = problem_of("disruption")
    alone, together = run_of(problem), run_of(problem, pool=(pool := Clocked(2, seconds)))
    plans = [dive(run, 0, pytest.fail).x.tolist() for run in (alone, together)]
    assert plans[0] == plans[1]
    assert (pool.quick > 0, alone.solver_seconds > 0) == (batched, True)


def front_in_study(path, problem, pool, stop_after=10**9):
    """And the number of its writes of solves."""
    with closing(Workspace(path, as_case(problem), problem, None)) as study:
        study.memory.note = Mock(wraps=study.memory.note)
        run = Run(problem, pool, Options(), on_progress=lambda done, _: done > stop_after and run.interrupt())
        run.memory = study.memory
        return exact(run), study.memory.note.call_count


@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("stop_after", [60, 10**9])
def test_a_study_is_written_in_batches_and_repeats_none_at_any_pace(monkeypatch, tmp_path, objectives, stop_after):
    monkeypatch.setattr(pace, "_QUEUED_PER_ANSWER", 1.0)
    model, path = knapsack(objectives, seed=objectives), tmp_path / "s.mode"
    problem, whole, first, second = model.problem(), Clocked(2, 0.001), Clocked(2, 0.001), Clocked(2, 0.1)
    exact(Run(problem, whole, Options()))
    _, writes = front_in_study(path, problem, first, stop_after)
    assert writes < first.sent / 2
    front, _ = front_in_study(path, problem, second)
    assert (sorted(model.score(plan.x) for plan in front.solutions), front.coverage_gap) == (model.efficient(), 0)
    assert second.sent == 0 if first.sent == whole.sent else 0 < second.sent <= whole.sent - first.sent


@pytest.mark.slow
def test_a_long_queue_wastes_few_solves_with_three_objectives():
    problem, published = load_instance("3kp40")
    short, long = (run_of(problem, "auto", pool=Clocked(2, seconds)) for seconds in (0.1, 0.001))
    assert len(exact(short).solutions) == len(exact(long).solutions) == len(published)
    assert long.solves <= 1.02 * short.solves
