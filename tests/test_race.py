"""How `--solver auto` picks its solver, on a clock of our own."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from mode_engine.solving.program import Answer, Program
from mode_engine.solving.race import Race
from mode_engine.solving.shortcut import Shortcut
from mode_engine.solving.subproblem import Status

PROGRAM = Program(np.zeros(1), [], {}, math.inf)


class Solvers:
    def __init__(self, highs, cbc, leader="highs"):
        self.seconds, self.values, self.now = {"highs": highs, "cbc": cbc}, {"highs": 7.0, "cbc": 7.0}, 0.0
        self.race = Race(self.ask, leader, lambda: self.now)

    def ask(self, solver, program):
        self.now += min(self.seconds[solver], program.seconds)
        if self.seconds[solver] > program.seconds:
            return Answer(Status.UNKNOWN)
        return Answer(Status.OPTIMAL, np.zeros(1), self.values[solver])

    def solve(self, count):
        return [self.race.solve(PROGRAM).bound for _ in range(count)]


@pytest.mark.parametrize(("highs", "cbc"), [(0.2, 0.03), (0.01, 0.006), (0.3, 1.0), (3.0, 0.1), (0.02, math.inf)])
def test_the_faster_solver_is_kept_and_trials_cost_little(highs, cbc):
    solvers = Solvers(highs, cbc)
    assert solvers.solve(500) == [7.0] * 500
    assert solvers.race.leader == ("highs" if highs < cbc else "cbc")
    assert solvers.now < 1.1 * 500 * min(highs, cbc)


def test_a_solver_that_wins_only_the_easy_programs_never_leads():
    solvers = Solvers(0, 0, leader="cbc")
    for seconds in [{"highs": 0.002, "cbc": 0.01}, {"highs": 1.0, "cbc": 0.1}] * 100:
        solvers.seconds = seconds
        assert (solvers.solve(1), solvers.race.leader) == ([7.0], "cbc")


def test_highs_takes_over_when_cbc_loses_its_way():
    solvers = Solvers(0.2, 0.03)
    solvers.solve(5)
    solvers.seconds["cbc"] = math.inf
    assert (solvers.race.leader, solvers.solve(3), solvers.race.leader, solvers.now < 5) == (
        "cbc",
        [7.0] * 3,
        "highs",
        True,
    )


@pytest.mark.parametrize(("claim", "believed"), [(9.0, 7.0), (5.0, 5.0)])
def test_of_two_answers_that_disagree_the_better_goes_on_and_the_race_ends(claim, believed):
    solvers = Solvers(0.1, 0.03)
    solvers.values["cbc"] = claim
    assert (solvers.solve(4), solvers.race.leader) == ([7.0, believed, 7.0, 7.0], "highs")


def test_a_first_search_that_cbc_cannot_finish_goes_to_highs():
    solvers = Solvers(5.0, math.inf, leader="cbc")
    assert (solvers.solve(1), solvers.race.leader) == ([7.0], "highs")


def test_a_long_search_comes_back_to_cbc_when_highs_is_slower_still():
    solvers = Solvers(math.inf, 30.0, leader="cbc")
    assert (solvers.solve(1), solvers.race.leader) == ([7.0], "cbc")


def shortcut_of(own, others):
    """Our own search stands in the place of HiGHS, and all solvers in that of CBC. A brief search gets 0.1 s."""
    solvers = Solvers(own, others)

    def ask_own(program):
        return solvers.ask("highs", replace(program, seconds=0.1) if program.brief else program)

    solvers.race = Shortcut(ask_own, partial(solvers.ask, "cbc"), lambda: solvers.now)
    return solvers


@pytest.mark.parametrize(("own", "others"), [(0.01, 0.2), (0.3, 2.0), (0.09, 0.005), (5.0, 0.2), (math.inf, 0.2)])
def test_our_own_search_is_used_for_as_long_as_it_pays(own, others):
    solvers = shortcut_of(own, others)
    assert solvers.solve(5000) == [7.0] * 5000
    assert solvers.now < 1.15 * 5000 * min(own, others)


def test_our_own_search_sits_out_when_its_successes_save_less_than_its_failures_lose():
    solvers, generator = shortcut_of(0, 0.2), np.random.default_rng(0)
    for own in generator.choice([0.18, math.inf], 2000, p=[0.7, 0.3]):
        solvers.seconds["highs"] = own
        assert solvers.solve(1) == [7.0]
    assert solvers.now < 1.05 * 2000 * 0.2


def test_our_own_search_comes_back_after_a_bad_stretch():
    solvers = shortcut_of(math.inf, 0.2)
    solvers.solve(200)
    solvers.seconds["highs"], before = 0.01, solvers.now
    solvers.solve(2000)
    assert solvers.now - before < 2000 * 0.02


@pytest.mark.parametrize(("own", "others"), [((5.0, 1.0), (6.0, 2.0)), ((6.0, 2.0), (5.0, 1.0))])
def test_when_neither_ends_the_better_plan_comes_with_the_better_bound(own, others):
    def stopping_at(value, bound):
        return lambda program: Answer(Status.FEASIBLE, np.array([value]), bound, value=value)

    answer = Shortcut(stopping_at(*own), stopping_at(*others)).solve(PROGRAM)
    assert (answer.status, answer.x.item(), answer.bound) == (Status.FEASIBLE, 5.0, 2.0)
