import json

import numpy as np
import pytest
from cases import EXAMPLES, best, best_plan, figures_of, limits_of, near, problem_of, reference_of
from helpers import run_of, values_of

from mode_engine.core.errors import InfeasibleError
from mode_engine.files.rltp_script import read_script
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_script
from mode_engine.methods.region import Region
from mode_engine.methods.rltp import Settings

RUNS = [
    (case, row)
    for case in ("disruption", "disruption-paper")
    for kind in ("payoff_table", "epsilon_points", "payoff_table_with_emissions")
    for row in reference_of(case).get(kind, [])
]


@pytest.mark.parametrize(("case", "row"), RUNS)
def test_reference_run(case, row):
    problem = problem_of(case, formulation="corrected", emissions="emissions" in row["order"])
    if row["status"] == "infeasible":
        with pytest.raises(InfeasibleError):
            best(problem, row["order"][0], *limits_of(row))
    else:
        assert best(problem, row["order"][0], *limits_of(row)) == near(row["objectives"])


@pytest.mark.parametrize(
    ("case", "table"),
    [
        (
            "disruption",
            [(364738.70, 836939.48, -2060745), (293544.58, 988787.71, -2075420), (172362.29, 294186.20, -1002972.50)],
        ),
        ("disruption-paper", [(112357, 174675, -484320), (112357, 174675, -484320), (56177, 75417, -242160)]),
    ],
)
def test_published_payoff_table(case, table):
    problem = problem_of(case, formulation="published")
    assert np.array(values_of(problem, payoff_table(run_of(problem)).rows)) == near(np.array(table))


def test_only_the_published_formulation_serves_a_demand_twice():
    for formulation, served in (("published", 2), ("corrected", 1)):
        problem = problem_of("disruption-paper", formulation=formulation)
        assert figures_of(problem, best_plan(problem, "dc_profit"))["demand served"] == pytest.approx(served)


@pytest.mark.parametrize(("probability", "profit"), [(0.2, 168855), (0.4, 171695), (0.8, 177655), (1, 180635)])
def test_published_profit_rises_with_the_risk_of_failure(cli, tmp_path, probability, profit):
    cli("init", "disruption-paper", "paper")
    dcs = tmp_path / "paper" / "dcs.csv"
    dcs.write_text(dcs.read_text().replace("0.6", str(probability)))
    assert best(problem_of(tmp_path / "paper"), "dc_profit")["dc_profit"] == near(profit)


# Tables 3 and 4 of the paper: three profits and the scalar, for each weight vector.
LIKED = (90157, 171075, -424920)
PAPER_ROUNDS = [
    [
        (86457, 172855, -417960, 3531.86),
        (106437, 165155, -459240, 6531.16),
        (73137, 160775, -371400, 13740.74),
        (56177, 75417, -242160, 4973.95),
        (70977, 76455, -280080, 18634.26),
        (71657, 105255, -311160, 23473.42),
    ],
    [
        (*LIKED, 6412.96),
        (101257, 173895, -455880, 12841.27),
        *((*LIKED, s) for s in (45706.36, 175465.96, 82258.36, 62154.76)),
    ],
]


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_example_script_replays_the_paper(cli, solver):
    done = cli("rltp", "disruption-paper", "--script", EXAMPLES / "disruption-paper.toml", "--json", "--solver", solver)
    result = json.loads(done.stdout)
    plans = {plan["id"]: list(plan["values"].values()) for plan in result["solutions"]}
    assert list(result["ideal"].values()) == near([112357, 174675, -242160])
    found = [[[*plans[each["id"]], each["scalar"]] for each in round_["optima"]] for round_ in result["rounds"]]
    assert np.array(found) == pytest.approx(np.array(PAPER_ROUNDS), abs=0.01)
    levels = [list(round_["reservation_levels"].values()) for round_ in result["rounds"]]
    assert np.array(levels) == pytest.approx(
        np.array([[86460.03, 165163.97, -459240], [101258.11, 173895.28, -455880]]), abs=0.005
    )
    assert (done.returncode, result["exhausted"], plans[result["chosen"]]) == (0, True, near([101257, 173895, -455880]))
    assert done.stderr.splitlines() == [
        f"Warning: {result['warnings'][0]}",
        "No plan meets the reservation levels, so the search ends before round 3.",
    ]


def replayed(tmp_path, script, old, new, **sets):
    (tmp_path / script).write_text((EXAMPLES / script).read_text().replace(old, new))
    problem = problem_of("disruption-paper", **sets)
    return problem, play_script(run_of(problem), read_script(tmp_path / script, problem, Settings())).search.rounds


def test_the_default_rule_keeps_the_preferred_plans(tmp_path):
    problem, rounds = replayed(tmp_path, "disruption-paper.toml", '"published"', '"keep"')
    assert list(problem.values(rounds[0].levels).values()) == near([86453.97, 165146.03, -459240])
    assert np.array(values_of(problem, rounds[1].shown)) == near(
        np.array([(86457, 172855, -417960), (101257, 173895, -455880)])
    )


@pytest.mark.parametrize(
    ("quality", "prefer", "plans"),
    [
        (
            25,
            "[1, 4]",
            [(85097, -17865, -218040), (92497, -15305, -239520), (96197, -17085, -246480), (103597, -18605, -262920)],
        ),
        (60, "[1, 2]", [(83617, 267575, -512280), (84357, 279715, -526440)]),
        (85, "[1, 2]", [(75417, 251175, -463080), (75757, 262515, -474840)]),
    ],
)
def test_the_quality_classes_of_table_6(tmp_path, quality, prefer, plans):
    problem, rounds = replayed(tmp_path, "disruption-quality.toml", "= [1, 2]", f"= {prefer}", return_quality=quality)
    assert np.array(sorted(values_of(problem, rounds[1].shown))) == near(np.array(plans))


@pytest.mark.slow
def test_the_published_front_has_a_point_for_each_choice_of_demands_to_double():
    run = run_of(problem_of("disruption-paper"))
    payoff = payoff_table(run)
    region = Region(run, payoff, run.scope.limits, payoff.rows, rho=1e-4)
    region.fill(100)
    assert len(region.plans) == 2**6
