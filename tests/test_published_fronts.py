"""A solver setting may be used only while it reproduces these fronts: some fast settings are silently wrong."""

import numpy as np
import pytest
from helpers import InlinePool, run_of
from published import load_instance, rounded, slow

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.region import Region
from mode_engine.solving import enumeration, shortlist
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Setting

EVERY_VALUE = 10**9
TOO_SLOW_FOR_THE_TREE = {"2kp100", "kp2_neg_100", "2kp250", "3kp40"}


@pytest.fixture(params=["highs", "cbc", "tree", "enumeration", "cbc shortlist", *slow("highs shortlist", "careful")])
def run_on(request, name, monkeypatch):
    """Every attempt uses the one setting, so that no other can cover for it. Only the enumeration may give up."""
    if request.param == "tree" and name in TOO_SLOW_FOR_THE_TREE:
        pytest.skip("auto gives the tree no knapsack")
    solver, _, shortlists = request.param.partition(" ")
    setting = Setting("highs", careful=True) if solver == "careful" else Setting(solver)
    if shortlists:
        monkeypatch.setattr(enumeration, "suits", lambda _: False)
        # Or most instances would be too small for one.
        monkeypatch.setattr(shortlist, "_FEWEST_PRICED", 3)

    def adapter(problem, asked, relaxed):
        hands_over = request.param == "enumeration" and (asked != Setting("highs") or not enumeration.suits(problem))
        return Adapter(problem, asked if hands_over else setting, relaxed)

    pool = InlinePool(adapter=adapter)
    return lambda problem: run_of(problem, "auto" if shortlists else "highs", pool=pool)


@pytest.mark.parametrize("name", ["ap2_n5", "spa2_nw41", *slow("2kp50", "2kp100", "kp2_neg_100", "2kp250")])
def test_the_finest_grid_gives_the_complete_front_of_two_objectives(name, run_on):
    problem, published = load_instance(name)
    front = augmecon(run_on(problem), EVERY_VALUE)
    assert rounded(problem, front.solutions) == published
    assert front.coverage_gap == 0


@pytest.mark.parametrize("name", ["ap3_n5", "ap4_n5", *slow("ilp3_n10", "kp3_n20", "3kp40", "ap3_n10")])
def test_the_finest_grid_gives_all_points_within_the_payoff_table(name, run_on):
    problem, published = load_instance(name)
    payoff = payoff_table(run_on(problem))
    signs = np.array([objective.sign for objective in problem.objectives])
    within = {point for point in published if (signs * point <= payoff.worst)[1:].all()}
    assert rounded(problem, augmecon(run_on(problem), EVERY_VALUE).solutions) == within


@pytest.mark.parametrize(
    "name", ["ap3_n5", *slow("ap4_n5", "ilp3_n10", "kp3_n20", "uflp4_4", "ppp3_11", "ap3_n10", "uflp3_6")]
)
def test_filling_a_region_finds_every_efficient_point(name, run_on):
    problem, published = load_instance(name)
    run = run_on(problem)
    payoff = payoff_table(run)
    region = Region(run, payoff, run.scope.limits, payoff.rows, rho=1e-4)
    region.fill(len(published) + 1)
    assert rounded(problem, region.plans) == published
