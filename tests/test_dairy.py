"""The dairy model, against an independent implementation and against arithmetic by hand."""

import numpy as np
import pytest
from cases import changed
from helpers import run_of, values_of
from tiny_dairy import ALL_DIESEL, ALL_ELECTRIC, edit

from mode_engine.core.errors import InfeasibleError
from mode_engine.core.labels import find_variable
from mode_engine.files.cases import load_case
from mode_engine.methods.goals import single
from mode_engine.methods.payoff import payoff_table
from mode_engine.solving.subproblem import Subproblem


def payoff_values(case):
    problem = case.problem()
    return np.array(values_of(problem, payoff_table(run_of(problem)).rows))


def most_profitable(problem):
    run = run_of(problem)
    return run.solve_all([Subproblem((single(problem, 0),), run.scope)])[0].solution


@pytest.mark.parametrize(
    ("variant", "solver"),
    [
        ("deterministic", "highs"),
        ("deterministic", "cbc"),
        ("robust", "auto"),
        pytest.param("robust", "cbc", marks=pytest.mark.slow),
    ],
)
def test_front_is_the_reference_front(cli_json, reference, variant, solver):
    result = cli_json("front", "dairy", "--points", 8, "--set", f"variant={variant}", "--solver", solver)
    expected = reference[variant]["front"]
    for objective in ("profit", "impact"):
        found = [plan["values"][objective] for plan in result["solutions"]]
        assert found == pytest.approx([point[objective] for point in expected], rel=1e-6)
    assert all(plan["proven"] and plan["gap"] == 0 for plan in result["solutions"])
    assert [set(plan["open"]) for plan in result["solutions"]] == [set(point["open"]) for point in expected]
    assert (result["complete"], result["stopped"]) == (False, None)


def test_tiny_case_matches_the_arithmetic(tiny):
    assert payoff_values(load_case(str(tiny))) == pytest.approx(np.array([ALL_DIESEL, ALL_ELECTRIC]))


def test_stock_covers_a_peak_only_within_the_shelf_life(tiny):
    edit(tiny / "site_periods.csv", "Warehouse,july,only,1000", "Warehouse,july,only,60")
    case = load_case(str(tiny))
    # 40 t pass the warehouse in June, and are held for a period at 30 kT and 3 pt a tonne.
    assert payoff_values(case)[0] == pytest.approx(np.add(ALL_DIESEL, (-1200, 120)))
    with pytest.raises(InfeasibleError):
        payoff_values(changed(case, {"shelf_life_days": 59}))


def test_a_contract_is_paid_once_on_each_lane_that_uses_the_vehicle(tiny):
    edit(tiny / "vehicles.csv", "0.5,0,500", "0.5,70,500")
    assert payoff_values(load_case(str(tiny))) == pytest.approx(
        np.array([ALL_DIESEL, np.add(ALL_ELECTRIC, (-9 * 70, 0))])
    )


def test_capacities_typed_as_unlimited_leak_nothing(tiny):
    case = changed(
        load_case(str(tiny)), {"site_periods.capacity": 1e12, "vehicles.capacity": 1e12, "contract_cost": 70}
    )
    assert payoff_values(case) == pytest.approx(np.array([ALL_DIESEL, ALL_ELECTRIC]) - (9 * 70, 0))


def test_a_deviation_that_the_solver_leaves_slack_is_not_reported(reference):
    problem = changed(load_case("dairy"), {"variant": "robust"}).problem()
    plan = most_profitable(problem)
    slack = plan.x.copy()
    slack[find_variable(problem.variables, "impact_deviation[pessimistic]")] += 1e6
    assert problem.violation(slack) is None
    assert problem.point(slack)[1] > plan.point[1] + 1e5
    assert problem.point(problem.settle(slack)) == pytest.approx(plan.point, rel=1e-12)
    assert plan.point[1] == pytest.approx(reference["robust"]["payoff"]["max_profit"]["impact"], rel=1e-4)
