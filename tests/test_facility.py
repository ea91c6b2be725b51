import pytest
from cases import best, best_plan, figures_of, limits_of, near, problem_of, reference_of
from helpers import SOLVERS

from mode_engine.core.errors import InfeasibleError

REFERENCE = reference_of("facility")
RUNS = [
    (variant, row)
    for variant in ("deterministic", "stochastic", "robust")
    for kind in ("payoff_table", "epsilon_points")
    for row in REFERENCE.get(variant, REFERENCE)[kind]
]
GREEN = "green_score>=500000"


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("variant", "row"), RUNS)
def test_reference_run(variant, row, solver):
    problem = problem_of("facility", variant=variant)
    plan = best_plan(problem, row["order"][0], *limits_of(row), solver=solver)
    assert problem.values(plan.point) == near(row["objectives"])
    assert [site.name for site in problem.open_sites(plan.x)] == row["open_plants"] + row["open_centers"]
    if totals := row.get("totals"):
        assert figures_of(problem, plan)["returns recovered"] == pytest.approx(
            totals["recovered"] / totals["collected"]
        )


SCENARIO_COSTS = [
    19101222.21,
    16803455.48,
    17956357.72,
    17933680.98,
    17932311.76,
    19100157.50,
    16777251.71,
    19136779.91,
    16783539.78,
]
PUBLISHED_ROBUST_COSTS = {0.2: 17932050.19, 0.5: 17932168.31, 1: 17932365.17, 2: 17932758.89, 3: 17933152.62}
DISPOSAL_COSTS = {
    0: 17931599.98,
    0.3: 17932345.29,
    0.5: 17933676.20,
    0.7: 17965337.12,
    0.9: 18282458.19,
    1: 18443261.24,
}


@pytest.mark.parametrize(
    ("sets", "limits", "cost"),
    [
        *(({"scenario": f"scenario_{n}"}, [GREEN], cost) for n, cost in enumerate(SCENARIO_COSTS, start=1)),
        *(
            ({"variant": "robust", "formulation": "published", "uncertainty_level": level}, [GREEN], cost)
            for level, cost in PUBLISHED_ROBUST_COSTS.items()
        ),
        *(({"min_disposal_fraction": fraction}, [GREEN], cost) for fraction, cost in DISPOSAL_COSTS.items()),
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
def test_least_cost(sets, limits, cost):
    assert best(problem_of("facility", **sets), "cost", *limits)["cost"] == pytest.approx(cost, abs=0.02)


def test_the_published_formulation_buys_green_score_with_unwanted_goods():
    problem = problem_of("facility", formulation="published")
    plan = best_plan(problem, "green_score")
    assert problem.values(plan.point) == near({"cost": 37384889.97, "green_score": 1141546.00})
    assert figures_of(problem, plan)["demand served"] == pytest.approx(971168 / 450000)


@pytest.mark.parametrize(
    ("sets", "limit"), [({}, "green_score>=800000"), ({"variant": "robust", "uncertainty_level": 0.5}, GREEN)]
)
def test_a_score_out_of_reach(sets, limit):
    with pytest.raises(InfeasibleError):
        best(problem_of("facility", **sets), "cost", limit)


def test_capacities_typed_as_unlimited_leak_nothing():
    ample, unlimited = (problem_of("facility", plant_capacity=most, center_capacity=most) for most in (200_000, 1e12))
    assert best(unlimited, "cost") == near(best(ample, "cost"))
