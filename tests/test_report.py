"""The report: in a browser with no network, as a workbook, and for every kind of study."""

import shlex
import shutil
import zipfile

import pytest
from cases import EXAMPLES, best_plan, changed, near
from python_calamine import CalamineWorkbook
from table_forms import each_table, save_folder, tables_of

import mode_engine
from mode_engine import InputError, load
from mode_engine.analysis.plans import flows_of
from mode_engine.modeling.plan_view import PlanView

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
LABELS = {"plant_2": "<b>x</b>", "center_2": "=1+1", "market_1": "</script>&amp;'", "market_2": "{=A1}"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    tables = each_table(lambda rows: [[LABELS.get(cell, cell) for cell in row] for row in rows])(tables_of("facility"))
    case, options = save_folder(tables, folder / "case"), {"study": folder / "s.mode", "workers": 2}
    mode_engine.front(case, points=4, **options)
    mode_engine.rltp(case, utility={"cost": 1, "green_score": 1}, rounds=1, **options)
    mode_engine.sweep(case, vary_scale={"plant_fixed_cost[<b>x</b>]": [0.5, 2], "demand": [0.9, 9]}, **options)
    mode_engine.choose(options["study"], note="<i>as agreed</i>")
    mode_engine.stress(options["study"], samples=10, workers=1)
    return options["study"]


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in book.sheet_names}


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_page_works_offline_and_shows_labels_as_typed(study, tmp_path):
    from playwright.sync_api import sync_playwright

    mode_engine.report(study, page_file := tmp_path / "r.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        page, faults, requests = browser.new_context(offline=True).new_page(), [], []
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(page_file.as_uri())
        charts = page.locator(".chart").all()
        drawn = [chart.locator("svg .trace path").count() for chart in charts]
        in_charts = "".join(page.locator(".chart svg text").all_text_contents()).replace(" ", "")
        in_cells, titles = page.locator("td").all_inner_texts(), page.locator("h2").all_inner_texts()
        text, tags = page.inner_text("body"), page.locator("section b, section i").count()
        page.emulate_media(media="print")
        width = page.evaluate("Math.max(...[...document.querySelectorAll('table, .chart')].map(e => e.scrollWidth))")
    assert (faults, requests, tags) == ([], [page_file.as_uri()], 0)
    assert (len(charts), all(drawn), width <= 680) == (7, True, True)
    assert [label for label in LABELS.values() if label not in in_cells or label not in in_charts] == []
    assert (titles[0], len(titles), "<i>as agreed</i>" in text) == ("The decision", 10, True)


def test_the_workbook_has_a_sheet_for_each_table_and_no_formula(study, tmp_path):
    mode_engine.report(study, path := tmp_path / "r.xlsx")
    sheets, shown = sheets_of(path), mode_engine.show(study)
    assert {
        "decision",
        "plans",
        "payoff",
        "flows",
        "parts_cost",
        "alternatives",
        "sweep",
        "stress_cost",
        "rounds",
    } <= set(sheets)
    assert sheets["decision"][1][1].startswith(f"The decision is plan {shown.chosen}, chosen on")
    assert [row[2] for row in sheets["payoff"][1:]] == near(
        [17916575.99, 23210844.03, shown.frame["cost"][shown.chosen]]
    )
    assert set(LABELS.values()) <= {cell for row in sheets["flows"] for cell in row}
    with zipfile.ZipFile(path) as archive:
        assert not any(b"<f" in archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    with pytest.raises(InputError, match="exists"):
        mode_engine.report(study, path)
    with pytest.raises(InputError, match=r"\.html or \.xlsx"):
        mode_engine.report(study, tmp_path / "r.pdf")


def test_the_commands_that_it_gives_reproduce_the_study(study, tmp_path, cli, cli_json):
    shutil.copy(study, tmp_path)
    mode_engine.report(study, tmp_path / "r.xlsx")
    lines = [row[1] for row in sheets_of(tmp_path / "r.xlsx")["decision"] if row[1].startswith("mode-engine ")]
    front, *others = (cli_json(*shlex.split(line)[1:]) for line in lines)
    assert (front["stats"]["solves"] > 0, [each.get("kind") for each in others]) == (True, [None, "sweep", "stress"])
    assert [plan["values"]["cost"] for plan in front["solutions"]] == near(
        mode_engine.show(study).frame["cost"][:4].tolist()
    )


@pytest.mark.parametrize("case", [f"{EXAMPLES / 'my_model.py'}:build", "disruption-paper", "recovery", "planning"])
def test_a_study_with_no_choice_is_reported_on_its_knee(case, cli, tmp_path):
    assert cli("payoff", case, "--study", "s.mode").returncode == 0
    with pytest.warns(UserWarning, match="the report is on the knee"):
        mode_engine.report(tmp_path / "s.mode", tmp_path / "r.html")
    assert "No plan has been chosen yet" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "sets", "echelon", "delivered"),
    [
        ("facility", {"variant": "stochastic"}, "market", lambda case: 450_000),
        ("disruption", {}, "customer", lambda case: case.array("demand").sum()),
        (
            "recovery",
            {},
            "market",
            lambda case: case.array("primary_demand").sum() + case.array("secondary_demand").sum(),
        ),
        (
            "dairy",
            {},
            "retailer",
            lambda case: sum(tonnes for key, tonnes in case["demand"].items() if "most_likely" in key),
        ),
    ],
)
def test_the_network_delivers_the_demand(name, sets, echelon, delivered):
    case = changed(load(name), sets)
    problem = case.problem()
    flows = flows_of(case, problem, best_plan(problem, problem.objectives[0].name))
    for network in (flows, flows.thinned(2)):
        assert sum(amount for (_, end), amount in network.lanes.items() if end.echelon == echelon) == near(
            delivered(case)
        )


def test_the_outcome_in_each_scenario_is_that_of_the_scenario_alone():
    case = changed(load("facility"), {"variant": "stochastic"})
    problem = case.problem()
    outcomes = case.model.outcomes(case, PlanView(problem, best_plan(problem, "cost").x))
    assert outcomes["scenario_5"]["cost"] == near(17916575.99)
    assert sum(case["probability"][name] * each["green_score"] for name, each in outcomes.items()) == near(463188.08)
