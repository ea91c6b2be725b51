"""The papers' experiments as sweeps, stress tests and comparisons, against independent implementations."""

import json

import pytest
from cases import EXAMPLES, near, reference_of

import mode_engine
from mode_engine import load

GREEN = "green_score>=5e5"
PUBLISHED = {"variant": "robust", "formulation": "published"}


def swept(case, objective, **options):
    """By parameter, the best value at each step, or the status of one that has none."""
    values = {}
    for step in mode_engine.sweep(case, optimize=objective, workers=2, **options).to_dict()["steps"]:
        assert all(plan["proven"] for plan in step["solutions"])
        value = step["solutions"][0]["values"][objective] if step["solutions"] else step["status"]
        values.setdefault(step["parameter"], []).append(value)
    return values


def rounded(values, digits=0):
    return [each if isinstance(each, str) else round(each, digits) for each in values]


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("by", "name", "steps", "millions"),
    [
        ("vary", "rework_rate+recovery_yield", [0], [24.922]),
        slow("vary_scale", "demand", [0.8, 1.2, 1.4], [23.043, 36.481, 42.240]),
        slow("vary_scale", "rate", [0.8, 1.2], [33.847, 25.820]),
        slow("vary_scale", "operating_cost", [0.8, 1.2], [34.200, 25.439]),
        slow("vary_scale", "env_cost+opening_env_cost", [0.8, 1.2], [30.489, 29.161]),
        slow("vary", "shelf_life_days", [30, 60, 90], [28.223, 30.339, 30.369]),
        slow("vary", "shortage_penalty_profit", [0, 100, 1000, 10000], [29.957, 29.897, 29.820, 29.820]),
        slow("vary", "risk_weight", [0, 0.6], [35.938, 23.701]),
        slow("vary", "return_rate", [0], [35.901]),
    ],
)
def test_robust_dairy(by, name, steps, millions):
    profits = swept(load("dairy", set={"variant": "robust"}), "profit", **{by: {name: steps}})[name]
    assert [round(profit / 1e6, 3) for profit in profits] == millions


def test_each_dairy_scenario_alone():
    profits = swept("dairy", "profit", vary={"scenario": ["pessimistic", "optimistic"]})["scenario"]
    assert rounded(profits, -3) == [3_549_000, 76_727_000]


def test_published_recovery():
    vary = {
        "disassembly_capacity[part_1]": [1000, 1500, 2000, 4000],
        "return_rate": [0.2, 0.9, 1],
        "commercial_share": [0.1, 0.3, 0.5, 0.7, 0.9],
        "end_of_use_share": [0.1, 0.4],
        "end_of_life_share": [0.1, 0.4],
        "reused_quality[part_1]": [0.1, 0.7, 0.9],
        "required_quality[part_1]": [0.5, 0.8, 0.95, 0.99],
    }
    with pytest.warns(UserWarning, match="guarantees nothing"):
        capacity, rate, repaired, reused, recycled, quality, floor = swept(
            load("recovery", set=PUBLISHED), "profit", vary=vary
        ).values()
    assert rounded(capacity) == ["infeasible", 383_273, 390_165, 390_165]
    assert rounded(rate) == [331_926, 427_582, 427_351]
    assert repaired == sorted(set(repaired))
    assert [reused[1] - reused[0], recycled[1] - recycled[0]] == pytest.approx([29_408, 20_500], abs=1)
    assert rounded(quality) == [385_196, 390_248, 390_248]
    assert rounded(floor) == [*rounded([floor[1]] * 2), 356_057, "infeasible"]


@pytest.mark.filterwarnings("ignore:the published")
@pytest.mark.parametrize("formulation", ["published", "corrected"])
def test_the_eleven_budget_levels_of_planning(formulation):
    levels = [step / 10 for step in range(11)]
    case = load("planning", set={"variant": "robust", "formulation": formulation, "centre_balance": False})
    profits = dict(zip(levels, swept(case, "profit", vary={"budget_level": levels})["budget_level"], strict=True))
    expected = {row["budget_level"]: row[f"{formulation}_profit"] for row in reference_of("planning")["robust"]}
    assert {level: profits[level] for level in expected} == near(expected)
    assert list(profits.values()) == sorted(profits.values(), reverse=True)


def test_the_nine_scenarios_and_the_disposal_sweep_of_facility():
    vary = {"scenario": [f"scenario_{n}" for n in range(1, 10)], "min_disposal_fraction": [0, 0.3, 0.5, 0.7, 0.9, 1]}
    scenarios, disposal = swept("facility", "cost", vary=vary, require=GREEN).values()
    expected = [19101222.21, 16803455.48, 17956357.72, 17933680.98, 17932311.76]
    expected += [19100157.50, 16777251.71, 19136779.91, 16783539.78]
    assert scenarios == pytest.approx(expected, abs=0.02)
    assert disposal == pytest.approx(
        [17931599.98, 17932345.29, 17933676.20, 17965337.12, 18282458.19, 18443261.24], abs=0.02
    )


@pytest.mark.filterwarnings("ignore:the published")
def test_the_published_robust_costs_of_facility():
    costs = swept(
        load("facility", set=PUBLISHED), "cost", vary={"uncertainty_level": [0.2, 0.5, 1, 2, 3]}, require=GREEN
    )
    expected = [17932050.19, 17932168.31, 17932365.17, 17932758.89, 17933152.62]
    assert costs["uncertainty_level"] == pytest.approx(expected, abs=0.02)


@pytest.mark.filterwarnings("ignore:the published")
def test_the_published_dc_profit_rises_with_the_risk_of_failure():
    (profits,) = swept(
        "disruption-paper", "dc_profit", vary={"failure_probability[dc_1]": [0.2, 0.4, 0.6, 0.8, 1]}
    ).values()
    assert profits == near([168855, 171695, 174675, 177655, 180635])


def test_the_metrics_of_the_disruption_papers_search(cli_json, tmp_path):
    found = cli_json("rltp", "disruption-paper", "--script", EXAMPLES / "disruption-paper.toml")
    # The paper prints a dominated plan in place of the first.
    found["solutions"][0]["values"]["dc_profit"] -= 1
    (tmp_path / "paper.json").write_text(json.dumps(found))
    ideal = "manufacturer_profit=112357,dc_profit=174675,customer_profit=-242160"
    nadir = "manufacturer_profit=56174,dc_profit=71354,customer_profit=-484320"
    (own,) = cli_json("compare", "paper.json", "--ideal", ideal, "--nadir", nadir)["fronts"]
    assert (own["points"], round(own["spread"], 4), round(own["spread"] ** 2, 4)) == (8, 0.9151, 0.8374)
    assert (own["mean_ideal_distance"], own["mean_origin_distance"]) == pytest.approx((157772.54, 403910.05), abs=0.01)


@pytest.mark.filterwarnings("ignore:the published")
@pytest.mark.parametrize(
    ("case", "sets", "robust", "levels"),
    [
        ("recovery", {"demand_uncertainty": 0.1, "return_uncertainty": 0.5}, {}, {"demand_uncertainty": 0.1}),
        ("planning", {"centre_balance": False}, {"budget_level": 1}, {"draw_scale": 1}),
    ],
)
def test_the_monte_carlo_tables(tmp_path, case, sets, robust, levels):
    variants = {"deterministic": {}, "corrected": {"variant": "robust"} | robust, "published": PUBLISHED | robust}
    for name, own in variants.items():
        mode_engine.solve(load(case, set=sets | own), "profit", study=tmp_path / f"{name}.mode", workers=1)
    tested = mode_engine.stress(*(tmp_path / f"{name}.mode" for name in variants), samples=4000, workers=2).to_dict()
    rows = [row for row in reference_of(case)["monte_carlo_indicative"] if levels.items() <= row.items()]
    expected = {row["plan"]: row for row in rows if row.get("budget_level", 1) in (0, 1)}
    for name, plan in zip(variants, tested["plans"], strict=True):
        row, profit = expected[name], plan["statistics"]["profit"]
        # Four standard errors of the difference between two samples, of 4,000 and of at least 2,000.
        assert profit["mean"] == pytest.approx(row["mean"], abs=4 * row["sd"] * (1 / 4000 + 1 / 2000) ** 0.5)
        assert profit["sd"] == pytest.approx(row["sd"], rel=4 * (1 / 8000 + 1 / 4000) ** 0.5)
        assert (round(profit["planned"]), round(plan["violated"], 2)) == (
            row["planned_profit"],
            round(row["violated_share"], 2),
        )
    plain, corrected, _ = tested["plans"]
    assert (plain["violated"] > 0.99, corrected["violated"]) == (True, 0)
    assert corrected["statistics"]["profit"]["worst"] >= corrected["statistics"]["profit"]["planned"]
    price = 1 - expected["corrected"]["planned_profit"] / expected["deterministic"]["planned_profit"]
    assert corrected["price_of_robustness"]["profit"]["planned"] == pytest.approx(price, abs=1e-5)
