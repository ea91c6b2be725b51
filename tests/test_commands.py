"""The installed command, as a script would call it."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import psutil
import pytest
from cases import EXAMPLES
from helpers import endless_problem, has_ended, longest_worked, wait_until
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from tiny_dairy import ALL_DIESEL, ALL_ELECTRIC, PLANT

import mode_engine
from mode_tui.commands.json_output import indented


def points(result):
    return np.array([[plan["values"]["profit"], plan["values"]["impact"]] for plan in result["solutions"]])


def test_payoff_json_has_the_documented_shape(cli_json, tiny):
    result = cli_json("payoff", tiny, "--solver", "cbc")
    assert points(result) == pytest.approx(np.array([ALL_DIESEL, ALL_ELECTRIC]))
    assert result["objectives"] == [
        {"name": "profit", "sense": "max", "unit": "kT"},
        {"name": "impact", "sense": "min", "unit": "pt"},
    ]
    assert [(plan["id"], plan["proven"], plan["gap"]) for plan in result["solutions"]] == [(1, True, 0), (2, True, 0)]
    assert [result[key] for key in ("format", "complete", "coverage_gap", "stopped")] == [1, False, None, None]
    assert result["stats"]["solves"] == 4


def test_front_has_ten_points_by_default(cli_json, tiny):
    result = cli_json("front", tiny)
    assert points(result) == pytest.approx(np.linspace(ALL_DIESEL, ALL_ELECTRIC, 10))
    assert result["coverage_gap"] == pytest.approx(1 / 9)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--optimize", "impact"], ALL_ELECTRIC),
        # Each point less costs 10 kT.
        (["--optimize", "profit", "--require", "impact<=1750.4"], (153506.8, 1750.4)),
        (["--optimize", "impact", "--require", "profit >= 153506.8"], (153506.8, 1750.4)),
        (["--optimize", "impact", "--require", "impact>=1750.4"], (153506.8, 1750.4)),
        (
            ["--optimize", "profit", "--fix", "load[Warehouse, Distributor, electric, june, only]=100"],
            (153506.8, 1750.4),
        ),
        (["--optimize", "profit", "--set", "fixed_cost=0", "--scale", "opening_impact=2"], (160506.8, 1910.4)),
    ],
)
def test_solve(cli_json, tiny, options, expected):
    assert points(cli_json("solve", tiny, *options)) == pytest.approx(np.array([expected]))


def test_fixing_a_site_shut(cli_json, reference):
    (plan,) = cli_json("solve", "dairy", "--optimize", "profit", "--fix", "open[Amol plant]=0")["solutions"]
    assert "Amol plant" not in plan["open"]
    best, third = (reference["deterministic"]["front"][index] for index in (0, 2))
    assert "Amol plant" not in third["open"]
    assert third["profit"] - 1 <= plan["values"]["profit"] < best["profit"]


def test_rltp_json_tells_the_whole_search(cli_json, tiny):
    result = cli_json("rltp", tiny, "--utility", "profit=0.7,impact=0.3", "--rounds", 3, "--require", "impact<=1800")
    plans = {plan["id"]: plan["values"] for plan in result["solutions"]}
    assert {number for each in result["rounds"] for number in each["shown"]} == set(plans)
    assert result["chosen"] == max(plans, key=lambda number: plans[number]["profit"])
    assert result["ideal"] == pytest.approx({"profit": 154002.8, "impact": ALL_ELECTRIC[1]})
    assert points(result)[:, 1].max() <= 1800 + 1e-6
    assert [(len(each["weights"]), len(each["shown"])) for each in result["rounds"]] == [(10, 5)] * 3
    for each, following in zip(result["rounds"], result["rounds"][1:], strict=False):
        preferred, shown = (min(plans[number]["profit"] for number in each[key]) for key in ("preferred", "shown"))
        assert each["reservation_levels"]["profit"] == pytest.approx((preferred + shown) / 2)
        assert each["preferred"][0] in following["shown"]


def test_the_example_script_gives_the_same_values_on_any_number_of_workers(cli_json):
    two, three = (
        cli_json("rltp", "dairy", "--script", EXAMPLES / "dairy-search.toml", "--workers", workers, "--seed", 4)
        for workers in (2, 3)
    )
    assert (two["solutions"], two["rounds"]) == (three["solutions"], three["rounds"])
    assert two["solutions"][two["chosen"] - 1]["values"]["impact"] <= 9.5e6


def test_an_empty_region_is_a_message_and_no_failure(cli, tiny, tmp_path):
    (tmp_path / "s.toml").write_text('[[round]]\nprefer = [2]\nrequire = ["impact<=1"]\n[[round]]')
    done = cli("rltp", tiny, "--script", "s.toml")
    assert (done.returncode, done.stderr) == (
        0,
        "No plan meets the reservation levels, so the search ends before round 2.\n",
    )
    assert "Chosen: plan 2, option 2 of round 1" in done.stdout


def test_the_chosen_plan_goes_by_its_id_in_the_study(cli, cli_json):
    printed = cli(
        "rltp", "facility", "--utility", "cost=0.6,green_score=0.4", "--rounds", 3, "--study", "s.mode"
    ).stdout
    plan, option, cost = re.search(r"Chosen: plan (\d+), option (\d+) of round 3\ncost\D+([\d,]+)", printed).groups()
    assert plan != option
    assert cost in cli("show", "s.mode", "--plan", plan).stdout


def test_the_version_is_the_installed_one(cli):
    assert cli("--version").stdout == f"mode-engine {version('mode-engine')}\n"


def test_check_says_that_it_writes_no_files(cli, tmp_path):
    done = cli("check", "facility", "--out", "folder")
    assert (done.returncode, "--out is ignored" in done.stderr, (tmp_path / "folder").exists()) == (0, True, False)


def test_rltp_says_when_there_is_nothing_to_trade(cli, tiny):
    done = cli("rltp", tiny, "--utility", "profit=1", "--set", "cost_factor=1", "--json")
    assert "nothing to trade" in done.stderr
    assert points(json.loads(done.stdout)) == pytest.approx(np.array([[ALL_DIESEL[0], ALL_ELECTRIC[1]]]))


def test_labels_reach_the_terminal_and_the_files_as_typed_and_no_file_is_overwritten(cli, tiny, tmp_path):
    command = ("solve", tiny, "--optimize", "profit", "--out", "results")
    done = cli(*command)
    assert (done.returncode, done.stderr) == (0, "")
    assert f"plant: {PLANT}\n" in done.stdout
    assert "154,507" in done.stdout

    def rows(name):
        return list(csv.DictReader((tmp_path / "results" / name).read_text(encoding="utf-8").splitlines()))

    assert float(rows("front.csv")[0]["profit"]) == pytest.approx(ALL_DIESEL[0])
    variables = {row["variable"]: float(row["value"]) for row in rows("plans.csv")}
    assert variables[f"make[{PLANT},cheese,june,only]"] == pytest.approx(98)
    assert "--overwrite" in cli(*command).stderr
    assert cli(*command, "--overwrite").returncode == 0


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("front diary", 2, "'diary' is neither a folder nor a bundled case. Did you mean 'dairy'?"),
        ("front dairy --pionts 3", 2, "--points"),
        ("front dairy --points 1", 2, "--points"),
        ("front dairy --solver cplex", 2, "highs"),
        ("front dairy --gap nan", 2, "--gap cannot be nan"),
        ("front dairy --time-limit 0", 2, "seconds above 0"),
        ("solve dairy --optimize proft", 2, "--optimize: there is no objective 'proft'. Did you mean 'profit'?"),
        ("payoff dairy --set variant", 2, "--set variant: write it as NAME=VALUE"),
        ("payoff dairy --set varient=robust", 2, "Did you mean 'variant'?"),
        ("payoff dairy --set variant=stochastic", 2, "'stochastic' is not a valid variant"),
        ("payoff dairy --set scenario=best", 2, "--set scenario=best: there is no scenario 'best'"),
        ("payoff dairy --scale capacity=2", 2, "Write site_periods.capacity or vehicles.capacity"),
        ("payoff dairy --scale role=2", 2, "cannot be scaled"),
        ("payoff dairy --scale return_rate=9", 2, "row 2, column return_rate after --scale return_rate=9: 2.25"),
        ("payoff dairy --require profit>3", 2, "NAME>=VALUE"),
        ("payoff dairy --require profit>=much", 2, "--require 'profit>=much': 'much' is not a number"),
        ("payoff dairy --require profit<=3 --set variant=robust", 2, "only its bad side"),
        ("payoff dairy --fix open[Amol]=1", 2, "Did you mean 'open[Amol plant]'?"),
        ("payoff tiny --fix open[Warehouse]=0.5", 2, "whole number from 0 to 1"),
        ("rltp dairy", 2, "either --script FILE or --utility"),
        ("rltp dairy --script none.toml", 2, "none.toml: cannot be read"),
        ("rltp dairy --utility profit=-1", 2, "at least 0"),
        ("", 2, "the screen needs a terminal"),
        ("payoff tiny --scale demand=100", 3, "no feasible plan"),
        ("front tiny --require impact<=900", 3, "the nearest that can be reached is 955.2."),
        ("rltp tiny --utility profit=1 --fix open[Warehouse]=0", 3, "No plan has open[Warehouse]=0"),
        ("front dairy --time-limit 0.001", 4, "within the time limit"),
    ],
)
def test_a_failure_is_one_message_and_its_exit_code(cli, tiny, arguments, code, message):
    done = cli(*arguments.split())
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr
    assert done.stderr.count("Error") == 1
    assert "Traceback" not in done.stderr


def test_ctrl_c_keeps_what_was_found_and_leaves_no_process(program, tiny):
    command = [program, "front", tiny, "--points", "100000", "--workers", "1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as parent:
        wait_until(lambda: longest_worked(parent.pid) > 2)
        children = psutil.Process(parent.pid).children()
        os.killpg(parent.pid, signal.SIGINT)
        printed, notes = parent.communicate(timeout=60)
    result = json.loads(printed)
    assert (parent.returncode, result["stopped"], result["coverage_gap"]) == (130, "interrupted", None)
    assert len(result["solutions"]) > 2
    assert notes == b"Interrupted: this is what was found until then.\n"
    wait_until(lambda: all(has_ended(child.pid) for child in children))


def test_ctrl_c_while_the_workers_start_prints_no_traceback(program):
    command = [program, "front", "dairy"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as parent:
        wait_until(lambda: longest_worked(parent.pid) > 0.05, pause=0.005)
        os.killpg(parent.pid, signal.SIGINT)
        _, notes = parent.communicate(timeout=60)
    assert (parent.returncode, b"Traceback" in notes) == (130, False)


_CTRL_C_IN_AN_IMPORT = """
import signal, sys

def press(*_):
    signal.raise_signal(signal.SIGINT)

def wrapped():
    type("Owner", (), {"field": type("Field", (), {"__set_name__": press})()})

def dropped():
    type("Lock", (), {"__del__": press})()

class Finder:
    def find_spec(self, name, *_):
        if name == %r:
            sys.meta_path.remove(self)
            %s()

sys.meta_path.insert(0, Finder())
from mode_tui.commands.main import main
main()
"""


@pytest.mark.parametrize("fate", ["press", "wrapped", "dropped"])
@pytest.mark.parametrize("module", ["typer", "mode_engine.api.job"])
def test_ctrl_c_inside_an_import_ends_the_command_quietly(tiny, module, fate):
    command = [sys.executable, "-c", _CTRL_C_IN_AN_IMPORT % (module, fate), "payoff", tiny]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_a_code_page_without_the_labels_letters_loses_no_result(cli, tiny, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert "154,507" in cli("solve", tiny, "--optimize", "profit").stdout


def test_scripted_commands_do_not_load_textual(program, tiny):
    command = [sys.executable, "-X", "importtime", program, "payoff", tiny]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "mode_engine.methods.payoff" in imports
    assert "textual" not in imports
    assert "mip.highs" not in imports, "only the workers solve"


_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
)


@given(_JSON)
@settings(deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
def test_json_is_ascii_with_the_values_and_lines_of_the_standard_library(document):
    text, standard = indented(document).decode(), json.dumps(document, indent=2)
    assert text.isascii()
    assert json.dumps(json.loads(text), indent=2) == standard
    assert text.count("\n") == standard.count("\n")


def test_json_from_a_model_file_loads_nothing_slow_that_it_can_do_without(program, tmp_path):
    (path := tmp_path / "model.lp").write_text("Maximize\n a: x\n b: - x\nSubject To\n c: x <= 1\nEnd\n")
    command = [sys.executable, "-X", "importtime", program, "front", path, "--json", "--workers", "1"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imports = {line.rpartition("|")[2].strip() for line in lines}
    assert "mode_engine.methods.augmecon" in imports
    assert not imports & {"filelock", "mip", "pandas", "pydantic", "rich"}


def test_time_that_runs_out_in_the_payoff_table_ends_the_command(cli_json, tmp_path):
    mode_engine.export(endless_problem(), tmp_path / "endless.mop")
    result = cli_json("front", "endless.mop", "--method", "exact", "--time-limit", 8, "--workers", 2)
    assert (result["stopped"], result["complete"]) == ("time_limit", False)
    assert not result["solutions"][0]["proven"]
