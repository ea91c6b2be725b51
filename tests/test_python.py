"""The Python functions, a user's own function as a case, and a package's own model."""

import itertools
import json
import os
import re
import subprocess
import sys
import tomllib

import mip
import pytest
from cases import EXAMPLES
from helpers import workers_of

import mode_engine
from mode_engine import InfeasibleError, InputError

# By hand: 0 to 4 trains, and the fewest trucks that make up 120.
FRONT = [[18, 54], [22, 47], [23, 31], [27, 24], [28, 8]]


def transport(solver="CBC"):
    model = mip.Model(solver_name=solver)
    trucks = model.add_var("trucks", ub=6, var_type=mip.INTEGER)
    trains = model.add_var("trains", ub=4, var_type=mip.INTEGER)
    model += 20 * trucks + 30 * trains >= 120, "load"
    return model, {"cost": mip.minimize(3 * trucks + 7 * trains), "co2": ("min", 9 * trucks + 2 * trains)}


def points(frame):
    return sorted(frame.iloc[:, :2].to_numpy().tolist())


def efficient(candidates):
    front = []
    for first, second in sorted(candidates):
        if not front or second < front[-1][1]:
            front.append([first, second])
    return front


@pytest.mark.parametrize("solver", ["CBC", "HiGHS"])
def test_methods_in_turn_leave_the_model_and_the_problem_unchanged(solver):
    model, objectives = transport(solver)
    model.objective = mip.maximize(model.vars["trains"] + 1)

    def state():
        bounds = [(each.name, each.lb, each.ub, each.var_type) for each in model.vars]
        return [str(row) for row in model.constrs], bounds, str(model.objective), model.sense

    before, problem = state(), mode_engine.from_mip(model, objectives)
    limited = mode_engine.solve(problem, "cost", require="co2<=40", fix={"trains": 3}, workers=1)
    result = mode_engine.front(problem, "exact", workers=1)
    assert limited.variables.to_dict("records") == [{"trucks": 2, "trains": 3}]
    assert (points(result.frame), result.complete, result.frame["proven"].all()) == (FRONT, True, True)
    assert state() == before
    assert not workers_of(os.getpid())


def test_a_search_round_by_round():
    with mode_engine.RLTP(mode_engine.from_mip(*transport()), workers=1) as search:
        assert points(search.plans) == FRONT
        cleanest = search.plans["co2"].idxmin()
        assert points(search.next_round(prefer=cleanest)) == FRONT[2:]
        with pytest.raises(InfeasibleError):
            search.next_round(require="cost<=10")
        with pytest.raises(InputError, match="no plan on show has the id 9"):
            search.choose(9)
        assert points(search.undo()) == FRONT
        result = search.choose(cleanest)
    assert result.frame.loc[result.chosen, "cost"] == 28
    assert not workers_of(os.getpid())


def test_a_utility_chooses_and_the_result_is_saved_once(tmp_path):
    result = mode_engine.rltp(mode_engine.from_mip(*transport()), utility={"cost": 1}, rounds=1, workers=1)
    assert result.frame.loc[result.to_dict()["chosen"], "cost"] == 18
    result.save(tmp_path)
    with pytest.raises(InputError, match=r"front\.csv"):
        result.save(tmp_path)


@pytest.mark.parametrize(
    ("objectives", "message"),
    [
        (lambda x: {"a": ("min", x)}, "two or more objectives"),
        (lambda x: {"a": ("min", x), "b": 2 * x}, "objective 'b' needs a sense"),
        (lambda x: {"a": ("min", x), "b": ("max", transport()[0].vars[0])}, "no variable of this model"),
        (lambda x: {"a": ("min", x), "b": ("max", float("nan") * x)}, "objective 'b'.*nan"),
        (lambda x: {"a": mip.minimize(both := 2 * x), "b": mip.maximize(both)}, "one expression"),
    ],
)
def test_faulty_objectives_are_refused(objectives, message):
    model, _ = transport()
    with pytest.raises(InputError, match=message):
        mode_engine.from_mip(model, objectives(model.vars[0]))


def test_special_ordered_sets_are_refused():
    model, objectives = transport()
    model.add_sos([(variable, variable.idx) for variable in model.vars], 1)
    with pytest.raises(InputError, match="SOS"):
        mode_engine.from_mip(model, objectives)


def test_the_manual_runs_as_a_script_without_a_main_guard(tmp_path):
    code = "".join(re.findall(r"```python\n(.*?)```", (EXAMPLES.parent / "docs/python.md").read_text("utf-8"), re.S))
    (tmp_path / "manual.py").write_text(code + "print(result.frame.loc[result.chosen, 'proven'])")
    printed = subprocess.check_output([sys.executable, "manual.py"], cwd=tmp_path, text=True, timeout=300)
    assert all(re.search(rf"{cost}\.0 +{co2}\.0", printed) for cost, co2 in FRONT)
    assert printed.endswith("\nTrue\n")


def test_the_example_function_with_a_setting_and_its_stretches(cli_json):
    result = cli_json("front", f"{EXAMPLES / 'my_model.py'}:build", "--method", "exact", "--set", "demand=120")
    designs = {}
    for trucks in itertools.product(range(7), range(6), range(5), range(5)):
        if sum(trucks) >= 12:
            used = [(d, 10 * count) for d, count in enumerate(trucks) if count]
            cost = sum([300, 380, 460, 520][d] + [4, 5, 5, 7][d] * load for d, load in used)
            designs[cost, sum([9, 6, 4, 1][d] * load for d, load in used)] = {f"open[{d}]": 1 for d, _ in used}
    plans = {plan["id"]: tuple(plan["values"].values()) for plan in result["solutions"]}
    assert [list(point) for point in plans.values()] == efficient(designs)
    expected = [(design, list(ids)) for design, ids in itertools.groupby(plans, lambda each: designs[plans[each]])]
    assert [(stretch["choices"], stretch["solutions"]) for stretch in result["stretches"]] == expected


@pytest.mark.parametrize(
    ("code", "function", "message"),
    [
        ("def build():\n    return 1 / 0", ":build", "line 2: ZeroDivisionError"),
        ("\n\ndef build(:", ":build", "line 3: SyntaxError"),
        ("def build(): pass", ":build", "it returns nothing"),
        ("def build(): pass", ":biuld", "no function 'biuld'.*build"),
        ("def build(): pass", "", "name the function"),
        ("def build(size): pass", ":build", "needs the argument 'size'"),
    ],
)
def test_a_fault_in_a_users_function_is_a_message(tmp_path, code, function, message):
    (tmp_path / "mine.py").write_text(code)
    with pytest.raises(InputError, match=message):
        mode_engine.load(f"{tmp_path / 'mine.py'}{function}").problem()


def test_what_a_users_function_prints_stays_out_of_the_json(cli, tmp_path):
    code = (
        f"import runpy\ndef build():\n    print('hello')\n    return runpy.run_path({str(EXAMPLES / 'my_model.py')!r})"
    )
    (tmp_path / "mine.py").write_text(code + "['build']()")
    done = cli("payoff", "mine.py:build", "--json")
    assert len(json.loads(done.stdout)["solutions"]) == 2
    assert "hello" in done.stderr


def test_a_package_adds_a_model_with_its_own_tables(cli, cli_json, tmp_path, monkeypatch):
    package, record = EXAMPLES / "bakery", tmp_path / "site" / "bakery_model-1.0.dist-info"
    ((group, entries),) = tomllib.loads((package / "pyproject.toml").read_text())["project"]["entry-points"].items()
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: bakery-model\n")
    (record / "entry_points.txt").write_text(f"[{group}]\nbakery = {entries['bakery']}\n")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, (package, record.parent))))
    assert cli("init", "bakery", "mine").returncode == 0

    result = cli_json("payoff", "mine")
    # Cheapest: Coal for all 90 crates and 74 km. Cleanest: Electric for 60 crates, Gas for Harbour's 30, and 56 km.
    assert [plan["values"] for plan in result["solutions"]] == [{"cost": 117, "co2": 288.5}, {"cost": 338, "co2": 89}]
    shops = tmp_path / "mine" / "shops.csv"
    shops.write_text(shops.read_text().replace("Market,25", "Market,250"))
    done = cli("payoff", "mine")
    assert done.returncode == 2
    assert re.search(r"shops\.csv, row 3.*no oven bakes so much", done.stderr.replace("\n", " "))
