"""The box search where it spreads its points: under a tolerance, and under a time limit that looks too short."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import Clocked, IntegerModel

from mode_engine.methods import pace
from mode_engine.methods.exact import exact
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options


def knapsack(objectives, largest_gain):
    """The last objective pulls against the others, which makes the front long."""
    generator = np.random.default_rng(objectives)
    weights, gains = generator.integers(1, 100, 10), generator.integers(1, largest_gain, (objectives, 10))
    gains[-1] = generator.integers(0, largest_gain // 20, 10) - gains[:-1].sum(axis=0) // (objectives - 1)
    ones = np.ones(objectives)
    return IntegerModel(weights[None], np.array([weights.sum() // 2]), 1, gains, ones, 0 * ones, ["max"] * objectives)


def searched(model, tolerance=None, stop_after=10**9):
    """The run, the front, its true gap by enumeration, and the most subproblems that were under way."""

    def watch(answered, asked):
        under_way.append(asked - answered)
        if answered > stop_after:
            run.interrupt()

    under_way, efficient = [], model.efficient()
    run = Run(model.problem(), Clocked(2, 0.001), Options(), on_progress=watch)
    front = exact(run, tolerance)
    found = [model.score(plan.x) for plan in front.solutions]
    assert set(found) <= set(efficient)
    assert all(plan.proven for plan in front.solutions)
    table = [min(efficient, key=lambda score, at=at: (score[at], score)) for at in range(len(model.senses))]
    true_gap = max(((np.array(found) - score) / np.ptp(table, axis=0)).max(axis=1).min() for score in efficient)
    return run, front, true_gap, max(under_way)


@pytest.fixture(autouse=True)
def early_queues(monkeypatch):
    monkeypatch.setattr(pace, "_SPLITS_QUEUED_PER_ANSWER", 0.25)


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize("largest_gain", [10**4, 10**6], ids=["a heavy weight fits", "only a light one does"])
def test_a_tolerance_is_kept_with_a_queue(objectives, largest_gain):
    tolerance = 0.005 if objectives == 2 else 0.06
    _, front, true_gap, most_under_way = searched(knapsack(objectives, largest_gain), tolerance)
    assert 0 < true_gap <= front.coverage_gap + 1e-12 < tolerance
    assert most_under_way > 8


def test_a_tolerance_takes_about_one_solve_a_point_with_two_objectives():
    run, front, *_ = searched(knapsack(2, 10**4), 0.005)
    assert run.solves < 1.5 * len(front.solutions)


@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("stop_after", [80, 10**9])
def test_a_hurried_search_keeps_its_bound_and_can_complete(monkeypatch, objectives, stop_after):
    monkeypatch.setattr(pace.Pace, "is_hurried", lambda *_: True)
    run, front, true_gap, most_under_way = searched(knapsack(objectives, 10**4), stop_after=stop_after)
    assert true_gap <= front.coverage_gap + 1e-12
    assert 0 < front.coverage_gap < 0.2 if run.stopped else front.coverage_gap == 0
    assert most_under_way > 8


@pytest.mark.parametrize(
    ("objectives", "seconds_left", "splits", "hurried"),
    [(3, 2100, 0, False), (3, 1000, 0, True), (3, 1000, 200, False), (3, 500, 200, True), (2, 500, 200, True)],
)
def test_a_search_that_may_still_end_in_time_spreads_only_for_a_while(
    monkeypatch, objectives, seconds_left, splits, hurried
):
    """100 answers have taken 100 s, and point to 1,000 more plans, of one solve for each limited objective."""
    clock = SimpleNamespace(time=lambda: 0.0)
    monkeypatch.setattr(pace, "time", clock)
    run = SimpleNamespace(options=SimpleNamespace(seconds_left=lambda: seconds_left))
    estimate = pace.Pace(run, np.array([1100.0, 1.0][: objectives - 1]))
    for _ in range(100):
        estimate.note([1.0] * (objectives - 1))
    clock.time, estimate.splits = lambda: 100.0, splits
    assert estimate.is_hurried(found=100) == hurried
