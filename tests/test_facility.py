import pytest
from cases import best, best_plan, figures_of, limits_of, near, problem_of, reference_of
from helpers import SOLVERS

from mode_engine.core.errors import InfeasibleError
from mode_engine.solving import jobs
from mode_engine.solving.local_pool import LocalPool

REFERENCE = reference_of("facility")
RUNS = [
    (variant, row)
    for variant in ("deterministic", "stochastic", "robust")
    for kind in ("payoff_table", "epsilon_points")
    for row in REFERENCE.get(variant, REFERENCE)[kind]
]
GREEN = "green_score>=500000"


@pytest.fixture(scope="module")
def pool():
    """A real worker, as for a user: a solver that crashes on these models must not end the tests' own process."""
    with pytest.MonkeyPatch.context() as patch, LocalPool(1) as started:
        # A second death must fail the test, and not hand the subproblem to the other solver.
        patch.setattr(jobs, "_MOST_DEATHS", 2)
        yield started


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("variant", "row"), RUNS)
def test_reference_run(variant, row, solver, pool):
    problem = problem_of("facility", variant=variant)
    plan = best_plan(problem, row["order"][0], *limits_of(row), solver=solver, pool=pool)
    assert problem.values(plan.point) == near(row["objectives"])
    assert [site.name for site in problem.open_sites(plan.x)] == row["open_plants"] + row["open_centers"]
    if totals := row.get("totals"):
        assert figures_of(problem, plan)["returns recovered"] == pytest.approx(
            totals["recovered"] / totals["collected"]
        )


@pytest.mark.parametrize(
    ("sets", "limits", "cost"),
    [
        ({"variant": "stochastic", "formulation": "published"}, [GREEN], 17943313.12),
        ({"variant": "stochastic", "green_in_every_scenario": True}, [GREEN], 17943313.12),
        ({"formulation": "published"}, ["green_score>=800000"], 24190769.33),
        ({"variant": "robust", "uncertainty_level": 0.05}, [GREEN], 18525472.86),
        ({"variant": "robust", "uncertainty_level": 0.2}, [GREEN], 24255684.67),
        ({"variant": "robust", "uncertainty_level": 0.5}, [], 27253646.89),
        ({"per_product_capacity": True}, [], 17929197.94),
        ({"per_product_capacity": True}, [GREEN], 18101047.11),
        ({"apply_min_green_score": True}, [], 17932311.76),
    ],
)
def test_least_cost(sets, limits, cost, pool):
    assert best(problem_of("facility", **sets), "cost", *limits, pool=pool)["cost"] == pytest.approx(cost, abs=0.02)


def test_the_published_formulation_buys_green_score_with_unwanted_goods(pool):
    problem = problem_of("facility", formulation="published")
    plan = best_plan(problem, "green_score", pool=pool)
    assert problem.values(plan.point) == near({"cost": 37384889.97, "green_score": 1141546.00})
    assert figures_of(problem, plan)["demand served"] == pytest.approx(971168 / 450000)


@pytest.mark.parametrize(
    ("sets", "limit"), [({}, "green_score>=800000"), ({"variant": "robust", "uncertainty_level": 0.5}, GREEN)]
)
def test_a_score_out_of_reach(sets, limit, pool):
    with pytest.raises(InfeasibleError):
        best(problem_of("facility", **sets), "cost", limit, pool=pool)


def test_capacities_typed_as_unlimited_leak_nothing(pool):
    ample, unlimited = (problem_of("facility", plant_capacity=most, center_capacity=most) for most in (200_000, 1e12))
    assert best(unlimited, "cost", pool=pool) == near(best(ample, "cost", pool=pool))
