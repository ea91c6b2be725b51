"""Sweeps of a model whose answers follow by hand."""

import csv

import pytest

import mode_engine
from mode_engine import InputError, load

# The small site costs 10 and holds 50; the large one costs 30 and holds 100. A unit costs `price`, or 3 more if clean.
MODEL = """
import mip

def build(demand=40, price=2):
    model = mip.Model()
    small, large = (model.add_var(name, var_type=mip.BINARY) for name in ("small", "large"))
    dirty, clean = model.add_var("dirty"), model.add_var("clean")
    model += dirty + clean == demand
    model += dirty + clean <= 50 * small + 100 * large
    cost = 10 * small + 30 * large + price * dirty + (price + 3) * clean
    return model, {"cost": mip.minimize(cost), "dirt": mip.minimize(dirty)}
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "sites.py").write_text(MODEL)
    return f"{tmp_path / 'sites.py'}:build"


def test_the_best_plan_moves_its_design_changes_and_an_infeasible_step_is_a_row(case, cli, tmp_path):
    done = cli("sweep", case, "--vary", "demand=50,80,200,120", "--out", "out")
    rows = list(csv.reader((tmp_path / "out" / "sweep.csv").read_text("utf-8").splitlines()))
    assert (done.returncode, rows[0]) == (0, ["parameter", "step", "cost", "dirt", "status", "design"])
    assert [row[2:] for row in rows[1:]] == [
        ["90", "40", "proven", "A"],
        ["110", "50", "proven", "A"],
        ["190", "80", "proven", "B (changed)"],
        ["", "", "infeasible", ""],
        ["280", "120", "proven", "C (changed)"],
    ]
    assert "demand at 80, against demand at 50: with large; without small." in done.stdout
    assert "cost at each step" in done.stdout
    assert "sweep.csv exists" in cli("sweep", case, "--vary", "demand=1", "--out", "out").stderr.replace(
        "_plans", ""
    ).replace("_parts", "")


def test_several_parameters_give_a_tornado(case, cli):
    options = {"vary": {"price": [1.5, 2.5]}, "vary_scale": {"demand": [0.5, 1.25], "price+demand": [1]}}
    bars = mode_engine.sweep(case, **options, workers=2).to_dict()["tornado"]["cost"]
    assert [(bar["parameter"], bar["low"], bar["high"]) for bar in bars] == [
        ("demand", 50, 110),
        ("price", 70, 110),
        ("price+demand", 90, 90),
    ]
    assert "What moves cost" in cli("sweep", case, "--vary", "price=1,3", "--vary-scale", "demand=2").stdout


def test_the_whole_front_moves(case):
    result = mode_engine.sweep(case, vary={"demand": [80]}, points=3, require="dirt<=60", workers=2)
    assert result.tables["sweep_plans"][["cost", "dirt"]].values.round(6).tolist() == [
        [90, 40],
        [150, 20],
        [210, 0],
        [250, 60],
        [340, 30],
        [430, 0],
    ]


def test_a_study_repeats_no_step_and_mixes_none(tmp_path):
    def run(risk, *variants):
        case = load("facility", set={"uncertainty_level": risk})
        return mode_engine.sweep(case, vary={"variant": variants}, study=tmp_path / "s.mode", workers=1).to_dict()

    first, again = run(0.05, "robust"), run(0.05, "robust")
    assert (again["steps"], again["stats"]["solves"]) == (first["steps"], 0)
    # The level changes nothing in the deterministic case, so the study takes it.
    assert run(0.1, "robust")["steps"][0]["solutions"][0]["values"]["cost"] == pytest.approx(19135956.27)


def test_steps_that_the_time_limit_cuts_off_are_unknown_and_not_infeasible():
    document = mode_engine.sweep("dairy", vary_scale={"rate": range(1, 40)}, time_limit=1, workers=1).to_dict()
    assert (document["stopped"], document["steps"][-1]["status"]) == ("time_limit", "unknown")
    assert {step["status"] for step in document["steps"]} <= {"solved", "unknown"}


def test_data_that_the_model_refuses_are_a_row_too():
    (step,) = mode_engine.sweep("facility", vary={"returns[market_1,product_1]": [40000]}, workers=1).to_dict()["steps"]
    assert (step["status"], "row 2, column returns" in step["message"]) == ("invalid", True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "a sweep has 1 to 1,000 steps, not 0"),
        ({"vary": {"demnd": [1]}}, "vary demnd=1: .* Did you mean 'demand'"),
        ({"vary": {"demand": [1, "x"]}}, "'x' is not a number"),
        ({"vary": {"demand[market_9]": [1]}}, "no row of market_product has the label 'market_9'"),
        ({"vary": {"demand[market_1,market_2]": [1]}}, "no row of market_product has all of"),
        ({"vary": {"variant[a]": ["robust"]}}, "is a setting, and has no rows"),
        ({"vary_scale": {"variant": [2]}}, "holds no number"),
        ({"vary": {"demand": [1]}, "optimize": "cost", "points": 3}, "a front has no first objective"),
    ],
)
def test_a_bad_request_is_refused_before_any_solve(options, words):
    with pytest.raises(InputError, match=words):
        mode_engine.sweep("facility", workers=1, **options)
