"""What every model offers: bundled and generated cases, every variant, warnings and refusals."""

import json
from dataclasses import replace

import numpy as np
import pytest
from cases import best_plan, changed, figures_of, problem_of, reference_of
from helpers import run_of
from tiny_dairy import edit

from mode_engine.core.errors import InfeasibleError, InputError
from mode_engine.files.cases import installed_models, load_case
from mode_engine.files.new_case import write_new_case
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.goals import any_plan, single
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.methods.weighted import weighted
from mode_engine.solving.subproblem import Status, Subproblem

BUNDLED = ["dairy", "disruption", "disruption-paper", "facility", "planning", "recovery"]
FORMULATIONS = ("corrected", "published")
ROBUST = [{}, *({"variant": "robust", "formulation": formulation} for formulation in FORMULATIONS)]
VARIANTS = {
    "dairy": [{}, {"variant": "robust"}],
    "facility": [
        {"variant": variant, "formulation": formulation, "per_product_capacity": variant == "stochastic"}
        for variant in ("deterministic", "stochastic", "robust")
        for formulation in FORMULATIONS
    ],
    "disruption": [{"formulation": each, "emissions": on} for each in FORMULATIONS for on in (False, True)],
    "disruption-paper": [{"formulation": each} for each in FORMULATIONS],
    "recovery": ROBUST,
    "planning": ROBUST,
}
# Generated cases must also be feasible at the papers' highest levels of uncertainty.
HARDEST = {
    "recovery": {"demand_uncertainty": 0.15, "return_uncertainty": 0.8},
    "planning": {"budget_level": 1},
    "facility": {"apply_min_green_score": True},
}


def every_variant(slow):
    return [
        pytest.param(
            case, sets, marks=[pytest.mark.slow] if {case, *sets.values()} & set(slow) else [], id=f"{case} {sets}"
        )
        for case, variants in VARIANTS.items()
        for sets in variants
    ]


@pytest.mark.parametrize(("case", "sets"), every_variant(slow=("dairy", "disruption", "stochastic")))
def test_every_method_proves_plans_that_none_of_the_others_beats(case, sets):
    if (case, sets) == ("disruption", {"formulation": "published", "emissions": False}):
        pytest.skip("no solver proves one of its Tchebycheff subproblems in minutes: see docs/models/disruption.md")
    problem = problem_of(case, **sets)
    run = run_of(problem)
    search = play_utility(run, Settings(shown=3), np.ones(len(problem.objectives)), rounds=2).search
    plans = [*search.seen, *augmecon(run, 3).solutions, *weighted(run, 3).solutions]
    assert run.stopped is None
    assert all(plan.proven for plan in plans)
    points = np.array([plan.point for plan in plans]) / search.payoff.ranges
    gains = points[:, None] - points
    assert not ((gains > -1e-9).all(axis=2) & (gains > 1e-4).any(axis=2)).any()


@pytest.mark.parametrize(("case", "sets"), every_variant(slow=()))
def test_published_gets_one_warning_where_it_matters(case, sets):
    loaded = changed(load_case(case), sets)
    warnings = list(loaded.model.warnings(loaded))
    assert ["published" in warning for warning in warnings] == [True] * (sets.get("formulation") == "published")


def likely_design(folder, model, problem):
    """With nothing to aim at, a solver can wander for an hour among the designs of a large case."""
    if model != "recovery":
        return {site.column: 1.0 for site in problem.sites if model == "dairy"}
    case, design = load_case(str(folder)), {}
    capacity, use = case["recycling_capacity"], case["recycling_use"]
    columns = {name: column for column, name in enumerate(problem.names)}
    for part in case.labels("part"):
        sites = sorted(case.labels("site"), key=lambda site: -capacity[part, site] / use[part, site])
        design |= {columns[f"line_open[{part},{site}]"]: float(rank < 3) for rank, site in enumerate(sites)}
    return design


def assert_feasible(folder, model):
    for sets in VARIANTS[model]:
        problem = problem_of(folder, **(sets | HARDEST.get(model, {})))
        run = run_of(problem)
        scope = replace(run.scope, fixed=likely_design(folder, model, problem))
        # Without an objective, even the LP of a large recovery case stalls.
        goal = single(problem, 0) if model == "recovery" else any_plan(problem)
        (outcome,) = run.solve_all([Subproblem((goal,), scope)])
        assert outcome.status is Status.OPTIMAL, sets


@pytest.mark.parametrize("model", installed_models())
def test_a_generated_case_is_feasible_and_depends_on_its_seed_alone(tmp_path, model):
    def tables(name, seed):
        write_new_case(model, tmp_path / name, size=1, seed=seed)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    assert tables("first", 1) == tables("again", 1) != tables("other", 2)
    assert_feasible(tmp_path / "first", model)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "size", "seeds"),
    [
        *(("dairy", size, 5 if size <= 8 else 1) for size in range(1, 21)),
        *((model, size, 10) for model in ("facility", "disruption", "recovery") for size in range(1, 6)),
        *(("recovery", size, 1) for size in (6, 7)),
        *(("planning", size, seeds) for size, seeds in ((1, 20), (2, 3), (3, 1))),
    ],
)
def test_generated_cases_of_many_sizes_are_feasible(tmp_path, model, size, seeds):
    for seed in range(seeds):
        write_new_case(model, tmp_path / str(seed), size, seed)
        assert_feasible(tmp_path / str(seed), model)


def test_cases_lists_what_init_writes(cli, cli_json, tmp_path):
    assert sorted(case["name"] for case in cli_json("cases")["cases"]) == BUNDLED
    assert sorted(line.split()[0] for line in cli("cases").stdout.splitlines()) == BUNDLED
    for name in BUNDLED:
        write_new_case(name, tmp_path / name, size=None, seed=None)
        assert problem_of(tmp_path / name).fingerprint == problem_of(name).fingerprint


def test_init_generates_and_overwrites_nothing(cli, tmp_path):
    assert "check ./recovery" in cli("init", "recovery", "recovery", "--size", 2, "--seed", 3).stdout
    assert [len(load_case(str(tmp_path / "recovery")).labels(index)) for index in ("product", "part", "site")] == [
        5,
        7,
        10,
    ]
    before = (tmp_path / "recovery" / "products.csv").read_bytes()
    for arguments, message in (
        (["facility", "recovery"], "is not empty"),
        (["recovery", "new", "--size", 11], "Use a size from 1 to 10"),
        (["recovry", "new"], "Did you mean 'recovery'"),
        (["dairy", "new.ods"], "but writes .xlsx"),
        (["dairy", "recovery/products.csv"], "cannot be made a folder"),
    ):
        done = cli("init", *arguments)
        assert (done.returncode, message in done.stderr) == (2, True)
    assert (tmp_path / "recovery" / "products.csv").read_bytes() == before
    assert not (tmp_path / "new").exists()


def test_weighted_front_with_parts_and_figures_in_json(cli):
    done = cli("front", "facility", "--method", "weighted", "--json")
    plans = json.loads(done.stdout)["solutions"]
    ends = reference_of("facility")["payoff_table"]
    assert len(plans) > 2
    for plan, expected in zip((plans[0], plans[-1]), ends, strict=True):
        assert plan["values"] == pytest.approx(expected["objectives"])
        assert {name: sum(parts.values()) for name, parts in plan["parts"].items()} == pytest.approx(plan["values"])
        assert plan["figures"]["returns recovered"] == pytest.approx(expected["totals"]["recovered"] / 150000)


def test_dairy_parts_and_figures_by_hand(tiny):
    problem = problem_of(tiny)
    plan = best_plan(problem, "profit")
    assert {name: part.at(plan.x) for name, part in problem.objectives[0].parts.items()} == pytest.approx(
        {
            "revenue": 200300,
            "purchases": -23520,
            "buy-backs": -400,
            "operating": -5426,
            "holding": 0,
            "freight": -9847.2,
        }
        | {"opening": -6600, "contracts": 0}
    )
    assert figures_of(problem, plan) == pytest.approx(
        {"demand served": 1, "returns recovered": 0.5, "tonnes by diesel": 1, "tonnes by electric": 0}
    )
    without_returns = problem_of(tiny, return_rate=0)
    assert figures_of(without_returns, best_plan(without_returns, "profit"))["returns recovered"] is None


@pytest.mark.parametrize(
    ("case", "table", "old", "new", "sets", "message"),
    [
        ("facility", "plant_product", "89144", "-89144", {}, "plant_product.csv, row 2, column plant_capacity: -89144"),
        ("facility", "scenarios", "0.3", "0.4", {}, "scenarios.csv, row 10, column probability: .* sum to 1.1"),
        (
            "facility",
            "plant_market",
            "plant_1,market_1",
            "plant_9,market_1",
            {},
            "row 2, column plant: 'plant_9' is not",
        ),
        (
            "facility",
            "plant_market",
            "plant_1,market_1,47.9\n",
            "",
            {},
            "no row for plant 'plant_1', market 'market_1'",
        ),
        ("facility", "market_product", "30000,10000", "30000,30001", {}, "row 2, column returns: .* come back"),
        ("facility", "market_product", "30000,10000", "30000,29000", {"variant": "robust"}, "low demand high returns"),
        ("facility", "settings", "0.1", "1", {"variant": "robust"}, "row 4, setting uncertainty_level: .* less than 1"),
        ("facility", "settings", "uncertainty_level", "per_product_capacity", {}, "'0.1' is neither on nor off"),
        ("disruption", "dcs", "0.1\n", "1.1\n", {}, "dcs.csv, row 2, column failure_probability: 1.1 is too large"),
        ("disruption", "products", "pump,50", "pump,80", {}, "row 2, column repair_min_quality: .* at most 70"),
        ("disruption", "plant_product", "12,20,5", "12,,5", {"emissions": True}, "row 2, column production_emission"),
        ("recovery", "parts", "part_1,0.27", "part_1,0.87", {}, "parts.csv, row 2, column end_of_life_share: .* 1.08"),
        ("recovery", "parts", "part_1,0.27", "part_1,0.7", {"variant": "robust"}, "up to 1.092"),
        ("recovery", "settings", "plant_capacity,9196\n", "", {}, "the setting plant_capacity is missing"),
        ("recovery", "settings", "lines,15", "lines,2.5", {}, "row 4, setting max_recycling_lines: 2.5 is a fraction"),
        ("planning", "settings", "budget_level,0.5", "budget_level,5", {}, "setting budget_level: 5 is too large"),
        (
            "planning",
            "direct_lanes",
            "zone_1,rail",
            "zone_1,ship",
            {},
            "column mode: 'ship' is not a mode of supply_lanes",
        ),
    ],
)
def test_senseless_data_are_refused_with_their_place(tmp_path, case, table, old, new, sets, message):
    write_new_case(case, tmp_path, size=None, seed=None)
    edit(tmp_path / f"{table}.csv", old, new)
    with pytest.raises(InputError, match=message):
        problem_of(tmp_path, **sets)


@pytest.mark.parametrize(
    ("case", "sets", "message"),
    [
        ("recovery", {"disassembly_capacity": 1000}, "parts.csv, row 2, column disassembly_capacity.* for part_1"),
        ("recovery", {"repair_capacity": 10}, "products.csv, row 2, column repair_capacity.* for product_1"),
        ("recovery", {"max_recycling_lines": 4}, "Allow at least 5"),
        ("planning", {"primary_expected_days": 1}, "no lane reaches primary_zone_1 in time"),
    ],
)
def test_data_that_leave_no_plan_are_named_before_any_solve(case, sets, message):
    with pytest.raises(InfeasibleError, match=message):
        problem_of(case, **sets)
