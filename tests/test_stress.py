"""Stress tests, against the guarantees of the robust models and against arithmetic by hand."""

import numpy as np
import pytest
from cases import EXAMPLES, best_plan, changed, near
from tiny_dairy import ALL_DIESEL

import mode_engine
from mode_engine import InputError, load
from mode_engine.analysis.stress import statistics
from mode_engine.core.problem import Objective
from mode_engine.modeling.plan_view import PlanView


class Corners:
    """A generator whose every draw is an end of its range."""

    def __init__(self, seed):
        self._generator = np.random.default_rng(seed)

    def random(self, shape):
        return self._generator.integers(2, size=shape).astype(float)


def simulated(case, spread, generator, first="profit"):
    problem = case.problem()
    plan = best_plan(problem, first)
    profits, violated = case.model.uncertainty(case, spread).outcomes(PlanView(problem, plan.x), generator, 2000)
    return problem.values(plan.point)["profit"], profits, violated


@pytest.mark.parametrize(
    ("name", "sets"), [("recovery", {}), ("planning", {}), ("planning", {"cap_material_sales": True})]
)
def test_with_no_uncertainty_a_plan_earns_what_it_planned(name, sets):
    planned, profits, violated = simulated(changed(load(name), sets), 0, np.random.default_rng(0))
    assert (profits.tolist(), violated.any()) == (pytest.approx([planned] * 2000, rel=1e-9), False)


@pytest.mark.parametrize("generator", [np.random.default_rng, Corners])
@pytest.mark.parametrize("first", ["profit", "emissions"])
@pytest.mark.parametrize(
    ("name", "sets", "spread"),
    [
        ("recovery", {}, 1),
        ("recovery", {"demand_uncertainty": 0.15, "return_uncertainty": 0.8}, 1),
        ("planning", {"budget_level": 0.5}, 0.5),
        ("planning", {"budget_level": 1, "cap_material_sales": True}, 1),
    ],
)
def test_a_corrected_robust_plan_holds_in_its_own_set_and_a_deterministic_one_does_not(
    name, sets, spread, first, generator
):
    case = changed(load(name), sets)
    planned, profits, violated = simulated(changed(case, {"variant": "robust"}), spread, generator(1), first)
    assert (violated.any(), profits.min() >= planned - 1e-3) == (False, True)
    assert simulated(case, spread, generator(1), first)[2].mean() > 0.9


def test_the_statistics_by_hand():
    values = np.array([*range(1, 41), np.nan])
    gain, cost = (statistics(Objective("f", sense, np.zeros(1)), 7.0, values) for sense in ("max", "min"))
    sd = (40 * 41 / 12) ** 0.5
    assert gain == pytest.approx(
        {"planned": 7, "mean": 20.5, "sd": sd, "cv": sd / 20.5, "worst": 1, "tail": 2.95, "tail_mean": 1.5}
    )
    assert (cost["worst"], cost["tail"], cost["tail_mean"]) == pytest.approx((40, 38.05, 39.5))


@pytest.fixture(scope="module")
def facility(tmp_path_factory):
    study = tmp_path_factory.mktemp("stress") / "facility.mode"
    mode_engine.front("facility", points=5, study=study, workers=1)
    return study


def test_with_no_uncertainty_the_flows_come_back_to_each_plan_of_a_front(facility):
    tested = mode_engine.stress(facility, plan=range(1, 6), samples=1, spread=0, workers=1).to_dict()
    front = mode_engine.show(facility).frame
    for name in ("cost", "green_score"):
        assert [plan["statistics"][name]["mean"] for plan in tested["plans"]] == near(front[name].tolist())


def test_the_draws_depend_on_the_seed_alone(facility):
    def means(**options):
        return mode_engine.stress(facility, samples=25, **options).to_dict()["plans"][-1]["statistics"]["cost"]["mean"]

    alone = means(plan=2, workers=1)
    assert means(plan=[1, 2], workers=2) == alone != means(plan=2, workers=2, seed=1)


def test_a_design_that_is_too_small_is_violated_and_has_no_figures(facility, cli):
    done = cli("stress", f"{facility}:1", "--scale", "demand=1.5", "--samples", 5, "--out", "out")
    assert (done.returncode, "cannot serve 100.0% of the draws" in done.stdout) == (0, True)


def test_a_dairy_that_cannot_meet_the_demand_is_violated_and_pays_the_penalty(tiny, tmp_path):
    study = tmp_path / "s.mode"
    mode_engine.solve(tiny, "profit", study=study, workers=1)
    (calm,) = mode_engine.stress(study, samples=2, spread=0, workers=1).to_dict()["plans"]
    assert ([each["mean"] for each in calm["statistics"].values()], calm["violated"]) == (near(list(ALL_DIESEL)), 0)
    (short,) = mode_engine.stress(study, samples=2, scale={"demand": 100}, workers=1).to_dict()["plans"]
    assert (short["violated"], short["without_flows"], short["statistics"]["profit"]["mean"] < 0) == (1, 0, True)


def test_failures_of_dcs_average_out_to_the_planned_profit(tmp_path):
    mode_engine.solve("disruption", "dc_profit", study=tmp_path / "s.mode", workers=1)
    (plan,) = mode_engine.stress(tmp_path / "s.mode", samples=150, spread=0, workers=2).to_dict()["plans"]
    profit = plan["statistics"]["dc_profit"]
    assert profit["sd"] > 0.01 * profit["mean"]
    assert profit["mean"] == pytest.approx(156997.76, abs=4 * profit["sd"] / 150**0.5)


def test_a_model_file_has_its_rows_and_objectives_drawn(tmp_path, cli, cli_json):
    rows = "Subject To\n need: x >= 100\n room: x - 105 open <= 0\n"
    model = f"Minimize\n cost: 10 open + x\n waste: x\n{rows}Binary\n open\nEnd\n"
    (tmp_path / "m.lp").write_text(model)
    cli("payoff", "m.lp", "--study", "s.mode")
    assert "--uncertain the name of an objective, a row" in cli("stress", "s.mode").stderr
    (plan,) = cli_json("stress", "s.mode", "--uncertain", "need=0.1", "--samples", 400)["plans"]
    # The need is even from 90 to 110, and is met up to 105.
    assert plan["violated"] == pytest.approx(0.25, abs=4 * (0.25 * 0.75 / 400) ** 0.5)
    assert plan["statistics"]["cost"]["mean"] == pytest.approx(107.5, abs=1)
    assert plan["knee"]


def test_bad_requests(facility, tmp_path):
    other = tmp_path / "other.mode"
    mode_engine.solve(load("facility", scale={"demand": 0.9}), "cost", study=other, workers=1)
    for studies, options, words in [
        ([facility, other], {}, "differ in their model, objectives or tables"),
        ([facility], {"plan": 99}, "has no plan 99"),
        ([facility], {"uncertain": {"demnd": 0.1}}, "Did you mean 'demand'"),
        ([facility], {"uncertain": {"demand": 2}}, "half-width from 0 to 1"),
        ([facility], {"uncertain": {"probability": 0.5}}, "a draw gives data that the model refuses"),
        ([EXAMPLES / "my_model.py"], {}, "is no study"),
    ]:
        with pytest.raises(InputError, match=words):
            mode_engine.stress(*studies, workers=1, **options)
