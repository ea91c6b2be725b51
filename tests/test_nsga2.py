"""NSGA-II, against enumeration and exact fronts. benchmarks/nsga2_quality.py measures how good it is in its time."""

import time

import numpy as np
import pytest
from cases import problem_of
from helpers import InlinePool, IntegerModel, endless_problem, pick_one, run_of, small_model, values_of
from published import load_instance, rounded

import mode_engine
from mode_engine.core.dominance import points_of
from mode_engine.core.errors import InfeasibleError, UnboundedError
from mode_engine.files.restrictions import parse_scope
from mode_engine.methods.evolution import Evolution
from mode_engine.methods.evolution.nsga2 import nsga2
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.solving.adapter import Adapter

SHORT = Evolution(population=20, generations=8)


def evolved(problem, evolution=SHORT, requires=(), fixes=(), **options):
    front = nsga2(run_of(problem, scope=parse_scope(problem, requires, fixes)), evolution, **options)
    assert front.coverage_gap is None
    assert not any(problem.violation(plan.x) for plan in front.solutions)
    return front.solutions


def shortfall(plans, reference):
    points = points_of(reference)
    return ((points_of(plans) - points[:, None]) / np.ptp(points, axis=0)).max(axis=2).min(axis=1).max()


@pytest.mark.parametrize("seed", range(12))
def test_polished_plans_of_an_integer_model_are_efficient(seed):
    model = IntegerModel.drawn(seed)
    plans = evolved(model.problem(), points=6, polish=True)
    assert all(model.is_feasible(plan.x) for plan in plans)
    assert all(plan.proven for plan in plans)
    assert {model.score(plan.x) for plan in plans} <= set(model.efficient())


@pytest.mark.parametrize("name", ["kp3_n20", "ap3_n5", "ilp3_n10"])
def test_integer_models_evolve_most_of_their_front_with_one_dive_an_objective(name):
    problem, published = load_instance(name)
    run = run_of(problem)
    found = rounded(problem, nsga2(run, Evolution(generations=40)).solutions)
    assert len(found & published) >= 0.9 * len(published)
    assert run.solves == len(problem.objectives)


@pytest.mark.parametrize(
    ("describe", "front"),
    [
        (lambda x, y: ([("min", x), ("min", y)], [x + y >= 3]), [(0, 3), (1, 2), (2, 1), (3, 0)]),
        (lambda x, y: ([("max", x), ("max", 2 * x)], [x <= 5]), [(5, 10)]),
        (lambda x, y: ([("max", x), ("min", 7)], [x <= 5]), [(5, 7)]),
        (lambda x, y: ([("max", x + 100), ("min", y - 7)], [x <= y, y <= 2]), [(102, -5), (101, -6), (100, -7)]),
        (lambda x, y: ([("max", 1e-6 * x), ("max", 1e9 * y)], [x + y <= 2]), [(2e-6, 0), (1e-6, 1e9), (0, 2e9)]),
    ],
    ids=["no worst value", "no conflict", "constant", "mixed senses", "unlike scales"],
)
def test_edge_cases(describe, front):
    problem = small_model(describe)
    assert values_of(problem, evolved(problem, Evolution(20, 30))) == front


def test_it_finds_an_unsupported_point():
    problem = pick_one([(0, 10), (6, 6), (10, 0)])
    assert values_of(problem, evolved(problem, Evolution(20, 30))) == [(0, 10), (6, 6), (10, 0)]


def test_a_pure_lp_evolves_along_its_one_edge():
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [x + 2 * y <= 10]), integer=False)
    plans = evolved(problem, points=11)
    x, y = np.array(values_of(problem, plans)).T
    assert x + 2 * y == pytest.approx(10)
    assert (len(x), x[0], x[-1]) == (11, pytest.approx(10), pytest.approx(0, abs=1e-9))
    assert np.abs(np.diff(x)).max() < 2
    assert not any(plan.proven or plan.gap is not None for plan in plans)


def test_a_network_comes_near_its_exact_front_whatever_the_pool():
    problem = problem_of("facility")
    fronts = [evolved(problem, Evolution(40, 20, seed)) for seed in range(3)]
    reference = exact(run_of(problem), 0.02).solutions
    # So short an evolution falls further short with about one seed in eight.
    assert np.median([shortfall(plans, reference) for plans in fronts]) < 0.03
    wider = nsga2(run_of(problem, pool=InlinePool(size=3)), Evolution(40, 20)).solutions
    assert values_of(problem, wider) == values_of(problem, fronts[0]) != values_of(problem, fronts[1])


def test_limits_and_fixed_variables_hold_in_every_plan():
    problem = problem_of("dairy")
    plans = evolved(problem, Evolution(12, 3), ["impact<=9e6", "profit<=25e6"], ["open[Amol plant]=1"])
    profits, impacts = np.array(values_of(problem, plans)).T
    assert len(plans) > 3
    assert impacts.max() <= 9e6 * (1 + 1e-9)
    assert profits.max() <= 25e6 * (1 + 1e-9)
    assert all("Amol plant" in [site.name for site in problem.open_sites(plan.x)] for plan in plans)

    line = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 6]))
    assert values_of(line, evolved(line, Evolution(20, 30), ["f1>=2", "f2>=3"])) == [(3, 3), (2, 4)]
    assert values_of(line, evolved(line, fixes=["x=1"])) == [(1, 5)]


@pytest.mark.parametrize("integer", [True, False])
def test_a_model_with_no_front_gets_the_usual_message(integer):
    with pytest.raises(UnboundedError, match="f1 is unbounded"):
        evolved(small_model(lambda x, y: ([("max", x), ("min", y)], []), integer))
    with pytest.raises(InfeasibleError, match=r"nearest that can be reached is 6\b"):
        evolved(small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 6]), integer), requires=["f1>=7"])


def test_a_model_that_only_its_integers_make_infeasible():
    with pytest.raises(InfeasibleError):
        evolved(small_model(lambda x, y: ([("max", x), ("max", y)], [2 * x + 2 * y == 5])))


def test_plans_whose_proof_runs_out_of_time_stay_unproven():
    """With 25 picks or fewer, a proof takes under a second."""
    problem = endless_problem()
    run = run_of(problem, scope=parse_scope(problem, ["picks>=30"], []), deadline=time.time() + 3)
    plans = nsga2(run, Evolution(10), polish=True).solutions
    assert run.stopped == "time_limit"
    assert {plan.proven for plan in plans} == {False}


def test_it_keeps_the_payoff_table_that_it_starts_from():
    run = run_of(problem_of("facility"))
    run.known += (rows := payoff_table(run).rows)
    plans = nsga2(run, Evolution(10, 1)).solutions
    assert points_of([plans[0], plans[-1]]) == pytest.approx(points_of(rows), rel=1e-6)
    assert (plans[0].proven, plans[1].proven, plans[-1].proven) == (True, False, True)


def test_its_plans_start_the_exact_methods():
    problem, starts = problem_of("facility"), []

    class Spy(Adapter):
        def solve(self, program):
            starts.append(program.fixed)
            return super().solve(program)

    run = run_of(problem, pool=InlinePool(adapter=Spy))
    run.known += (plans := evolved(problem))
    payoff_table(run)
    # The start's design is solved first, and its value cuts the search off.
    assert list(starts[0].values()) == plans[0].x[problem.design].tolist()


def test_reservation_levels_steer_the_evolution():
    problem = problem_of("facility")
    search = play_utility(run_of(problem), Settings(evolution=Evolution(16, 3)), np.array([0.5, 0.5]), 3).search
    for each in search.rounds:
        assert len(each.shown) == 5
        assert (points_of(each.found) <= each.limits + 1e-9 * np.abs(each.limits)).all()
    assert set(search.rounds[2].shown) - set(search.rounds[0].found)
    assert (
        np.ptp(points_of(search.rounds[2].shown), axis=0)[1] < np.ptp(points_of(search.rounds[0].shown), axis=0)[1] / 2
    )
    assert not any(plan.proven for plan in search.seen)


def test_the_commands(cli, cli_json, tmp_path):
    short = ("--method", "nsga2", "--population", 10, "--generations", 2)
    first = cli_json("front", "facility", *short, "--points", 4, "--out", "first")
    assert [(each["proven"], each["gap"]) for each in first["solutions"]] == [(False, None)] * 4
    assert (first["complete"], first["coverage_gap"], first["stopped"]) == (False, None, None)
    limit = f"cost<={first['solutions'][2]['values']['cost'] + 1}"
    again = cli_json("front", "facility", *short, "--points", 4, "--start", "first", "--polish", "--require", limit)
    assert all(each["proven"] for each in again["solutions"])
    assert again["warnings"] == ["1 of the 4 plans to start from break this case or its limits, and are unused."]
    assert cli_json("rltp", "facility", *short, "--utility", "cost=1", "--time-limit", 60)["chosen"]

    assert "this case has no variable 'open_plant" in cli("payoff", "dairy", "--start", "first").stderr
    assert "--population cannot be 1. Use a whole number from 4" in cli("front", "facility", "--population", 1).stderr
    assert "--polish has no effect" in cli("front", "facility", "--points", 2, "--polish").stderr


def test_a_result_starts_another_method_in_python():
    problem = endless_problem()
    found = mode_engine.front(problem, "nsga2", population=10, generations=3, workers=1)
    later = mode_engine.solve(problem, "miss", start=found, time_limit=3, workers=1)
    assert later.frame["miss"].min() <= found.frame["miss"].min() + 1e-6
    assert later.bound <= later.frame["miss"].min()
