"""Dives that one worker makes in a row, and the evolution that hands them out."""

import random
import time
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest
from cases import problem_of
from helpers import InlinePool, run_of, values_of

from mode_engine.methods.evolution import Evolution
from mode_engine.methods.evolution.errands import diving
from mode_engine.methods.evolution.generations import Generations
from mode_engine.methods.evolution.nsga2 import nsga2
from mode_engine.methods.goals import single
from mode_engine.methods.strands import Strands
from mode_engine.modeling.builder import Builder
from mode_engine.solving import drafts
from mode_engine.solving.dive import Dive
from mode_engine.solving.errand import Errand
from mode_engine.solving.subproblem import Subproblem

FREE = np.nan


@pytest.fixture(scope="module")
def two_sites():
    """Ten units come from a site that costs 5 and then 1 a unit, or from one that costs 2 and then 3 a unit."""
    builder = Builder()
    opened, sent = builder.choices("open", range(2)), builder.amounts("sent", range(2))
    for site in range(2):
        builder.require("gate", site, sent[site] <= 10 * opened[site])
    builder.require("served", (), sent[0] + sent[1] == 10)
    builder.objective("cost", "min", 5 * opened[0] + sent[0] + 2 * opened[1] + 3 * sent[1])
    builder.objective("first", "min", sent[0])
    return builder.problem()


def costs_of_dives(run, wishes_and_limits, deadline=np.inf):
    goals = (single(run.problem, 0),)
    dives = [
        Subproblem(goals, run.scope.narrowed(np.array([np.inf, limit])), heuristic=Dive(np.array(wish, dtype=float)))
        for wish, limit in wishes_and_limits
    ]
    strands = Strands(run, deadline)
    outcomes = strands.awaited(strands.begin(diving(run.problem, dives)))
    return [outcome.solution and round(outcome.solution.point[0], 6) for outcome in outcomes]


def test_no_dive_inherits_the_design_or_the_limits_of_the_one_before(two_sites):
    dives = [([0, 1], 10), ([FREE, FREE], 10), ([1, 1], 4), ([1, 1], 10), ([0, 0], 10), ([1, FREE], 10), ([1, 0], 4)]
    run = run_of(two_sites)
    assert costs_of_dives(run, dives * 10) == [32, 15, 29, 17, None, 15, None] * 10
    assert (run.solves, run.stopped) == (70, None)


def test_dives_that_reach_their_worker_too_late_load_no_lp(two_sites):
    class Late(InlinePool):
        def submit(self, problem, subproblem, options, priority=0):
            return super().submit(problem, subproblem, replace(options, deadline=time.time()), priority)

    run = run_of(two_sites, pool=Late())
    assert (costs_of_dives(run, [([0, 1], 10)] * 2), run.solves) == ([None, None], 0)


def test_dives_that_are_never_sent_have_no_plans(two_sites):
    run = run_of(two_sites)
    assert not any(costs_of_dives(run, [([0, 1], 10)] * 2, deadline=time.time()))
    assert run.stopped == "time_limit"


class Holding(InlinePool):
    """Ends one subproblem for each wait of the run: the oldest, or with a seed any one."""

    def __init__(self, seed=None):
        super().__init__(size=2)
        self.held, self.heuristics, self.held_at_waits = [], [], []
        self._pick = (lambda count: 0) if seed is None else random.Random(seed).randrange

    def submit(self, problem, subproblem, *others):
        self.heuristics.append(subproblem.heuristic)
        self.held.append((Future(), super().submit(problem, subproblem, *others).result()))
        return self.held[-1][0]

    def run_of(self, problem):
        run = run_of(problem, pool=self)
        next_outcomes = run.next_outcomes

        def after_one_has_ended():
            self.held_at_waits.append(len(self.held))
            future, outcome = self.held.pop(self._pick(len(self.held)))
            future.set_result(outcome)
            return next_outcomes()

        run.next_outcomes = after_one_has_ended
        return run


@pytest.mark.parametrize("large", [False, True], ids=["small", "large"])
def test_an_evolution_ends_alike_in_any_order_and_leaves_nothing_under_way(monkeypatch, large):
    if large:
        monkeypatch.setattr(drafts, "_LARGE_NONZEROS", 0)
    problem, pools = problem_of("disruption"), [Holding(seed) for seed in range(2)]
    one, other = (nsga2(pool.run_of(problem), Evolution(24, 4)).solutions for pool in pools)
    assert values_of(problem, one) == values_of(problem, other)
    assert pools[0].held == pools[1].held == []
    after_the_first_dives = pools[0].heuristics[len(problem.objectives) :]
    assert all(isinstance(each, Errand) for each in after_the_first_dives) != large


def test_on_a_large_model_children_and_local_searches_keep_both_workers_busy(monkeypatch):
    monkeypatch.setattr(drafts, "_LARGE_NONZEROS", 0)
    pool = Holding(seed=0)
    nsga2(pool.run_of(problem_of("disruption")), Evolution(50, 4))
    # Alone, each step of a local search would leave a worker idle for one of its four moves.
    assert np.mean(np.equal(pool.held_at_waits, 1)) < 0.06


def test_the_workers_have_two_local_searches_while_a_generation_is_bred(monkeypatch):
    pool, under_way, children = Holding(), [], Generations.children
    monkeypatch.setattr(Generations, "children", lambda self: under_way.append(len(pool.held)) or children(self))
    nsga2(pool.run_of(problem_of("facility")), Evolution(8, 5))
    assert under_way == [0, 2, 2, 2]
