import pytest
from cases import best, best_plan, changed, figures_of, near, problem_of, reference_of
from helpers import SOLVERS

from mode_engine.files.cases import load_case

REFERENCE = reference_of("planning")


def planning(**sets):
    """Most reference values are without the case's centre balance."""
    return problem_of("planning", **({"centre_balance": False} | sets))


@pytest.mark.parametrize("solver", SOLVERS)
def test_payoff_table_and_limits(solver):
    problem, table = planning(), REFERENCE["payoff_table"]
    assert best(problem, "profit", solver=solver) == near(table["max_profit_then_min_emissions"])
    assert best(problem, "emissions", solver=solver) == near(table["min_emissions_then_max_profit"])
    for row in REFERENCE["epsilon_constraint"]:
        found = best(problem, "profit", f"emissions<={row['emissions_limit']}", solver=solver)
        assert found == near({"profit": row["profit"], "emissions": row["emissions"]})


@pytest.mark.parametrize("switch", REFERENCE["deterministic_switches"])
def test_switches(switch):
    sets = {name: switch in (name, "both") for name in ("centre_balance", "cap_material_sales")}
    assert best(planning(**sets), "profit")["profit"] == near(REFERENCE["deterministic_switches"][switch])


@pytest.mark.parametrize(
    ("key", "sets"),
    [
        ("published_profit", {"formulation": "published"}),
        ("corrected_profit", {}),
        ("corrected_profit_cap_material_sales", {"cap_material_sales": True}),
        ("corrected_profit_centre_balance", {"centre_balance": True}),
    ],
)
@pytest.mark.parametrize("row", REFERENCE["robust"], ids=lambda row: row["budget_level"])
def test_robust_profit(row, key, sets):
    problem = planning(variant="robust", budget_level=row["budget_level"], **sets)
    assert best(problem, "profit")["profit"] == near(row[key])


def test_the_greenest_plan_shows_how_little_it_delivers():
    problem = planning()
    assert round(figures_of(problem, best_plan(problem, "emissions"))["recovered demand delivered"], 2) == 0.31


def test_price_protection_alone():
    def profit(**sets):
        return best(planning(**sets), "profit")["profit"]

    def protected(price_set):
        return profit(variant="robust", budget_level=0, price_budget_level=1, price_set=price_set)

    # With its whole budget, every price is at its worst.
    case = changed(load_case("planning"), {"centre_balance": False})
    sales = ("primary_price", "direct_price", "secondary_price", "material_price")
    costs = ("primary_buyback_price", "secondary_buyback_price", "backlog_cost")
    factors = {
        name: 1 + sign * case.settings[f"uncertainty_{name}"]
        for sign, names in ((-1, sales), (1, costs))
        for name in names
    }
    assert protected("budget") == near(best(changed(case, scales=factors).problem(), "profit")["profit"])
    assert protected("shared_polyhedral") < protected("polyhedral") < protected("budget") < profit()
