import pytest
from cases import best, near, problem_of, reference_of
from helpers import SOLVERS

REFERENCE = reference_of("recovery")


@pytest.mark.parametrize("solver", SOLVERS)
def test_payoff_table_and_limits(solver):
    problem, table = problem_of("recovery"), REFERENCE["payoff_table"]
    assert best(problem, "profit", solver=solver) == near(table["max_profit_then_min_emissions"])
    assert best(problem, "emissions", solver=solver) == near(table["min_emissions_then_max_profit"])
    for row in REFERENCE["epsilon_constraint"]:
        found = best(problem, "profit", f"emissions<={row['emissions_limit']}", solver=solver)
        assert found == near({"profit": row["profit"], "emissions": row["emissions"]})


@pytest.mark.parametrize("formulation", ["published", "corrected"])
@pytest.mark.parametrize("row", REFERENCE["robust"])
def test_robust_profit(row, formulation):
    levels = {name: row[name] for name in ("demand_uncertainty", "return_uncertainty")}
    problem = problem_of("recovery", variant="robust", formulation=formulation, **levels)
    assert best(problem, "profit")["profit"] == near(row[f"{formulation}_profit"])


def test_least_worst_case_emissions():
    expected = REFERENCE["corrected_min_worst_case_emissions_at_settings_levels"]
    assert best(problem_of("recovery", variant="robust"), "emissions")["emissions"] == near(expected)
