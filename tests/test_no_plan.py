"""Why a case has no plan, and that the advice mends it."""

import re

import pytest
from cases import changed
from helpers import run_of, small_model
from table_forms import save_folder, tables_of

import mode_engine
from mode_engine.core.errors import InfeasibleError, UnboundedError
from mode_engine.files.cases import load_case
from mode_engine.methods.first_plans import first_plans
from mode_engine.methods.payoff import payoff_table


def explanation(case):
    """None for a case that has plans."""
    run = run_of(case.problem())
    run.rule_of = lambda family, label: case.model.rule(case, family, label)
    try:
        first_plans(run)
    except InfeasibleError as error:
        return str(error)
    return None


def dairy_with(folder, *edits):
    """Each edit is a table, a column, the words that a row must have, and a change to its number or None."""
    tables = tables_of("dairy")
    for table, column, words, change in edits:
        header, *rows = tables[table]
        at = header.index(column)
        for row in rows:
            if all(word in ",".join(row) for word in words):
                row[at] = change and repr(change(float(row[at])))
        tables[table] = [header, *(row for row in rows if row[at])]
    return load_case(str(save_folder(tables, folder)))


def amounts(advice):
    """Each figure that a line of advice names, by its item."""
    pairs = re.findall(r"([\d,.]+) t,? for (.+?)(?=, \d| and \d|\.$)", advice)
    return {item: float(amount.replace(",", "")) for amount, item in pairs}


def capacity(words, factor):
    return "site_periods", "capacity", words, lambda old: old * factor


WAYS = {
    "plants too small in one month": (
        [capacity(["plant,month_2"], 0.01)],
        "the demand in .*month_2 cannot be met within the capacity of the plants in .*month_2",
        "plants",
    ),
    "too little supply": (
        [capacity(["supplier,month_1"], 0.1)],
        "the demand in month_1 .* the suppliers in month_1",
        "suppliers",
    ),
    "no room for returns": (
        [capacity(["collection,month_3"], 0.05)],
        "the collection sites in month_3",
        "collection sites",
    ),
    "one retailer beyond any distributor": (
        [("demand", "demand", ["Tonekabon retailer,yogurt,month_1,most_likely"], lambda old: 16000.0)],
        "the demand in month_1 cannot be met within",
        None,
    ),
    "vans too small": ([("vehicles", "capacity", ["_van"], lambda old: 200.0)], "the capacity of the vehicles", None),
    "milk not on offer": (
        [("supply", "price", ["milk,month_1"], None)],
        "the demand in month_1 cannot be met, whatever",
        None,
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_infeasible_dairy_is_explained(tmp_path, way):
    edits, conflict, sites = WAYS[way]
    first, second, *advice = explanation(dairy_with(tmp_path / "broken", *edits)).splitlines()
    assert re.search(conflict, first)
    assert second.startswith("The least change that gives it a plan")
    assert advice[0].startswith("  lower the demand by")
    if not sites:
        return
    (line,) = (each for each in advice if f"raise the capacity of the {sites}" in each)
    for share, mended in ((1.0, True), (0.99, False)):
        rises = [
            ("site_periods", "capacity", [item.replace(" in ", ",")], lambda old, more=share * amount: old + more)
            for item, amount in amounts(line).items()
        ]
        assert (explanation(dairy_with(tmp_path / str(share), *edits, *rises)) is None) == mended


def test_the_shortfall_is_the_one_found_by_hand(tmp_path):
    demands = [row for row in tables_of("dairy")["demand"] if row[2:4] == ["month_1", "most_likely"]]
    small = ("site_periods", "capacity", ["plant,month_1"], lambda old: 1000.0)
    shortfall = sum(float(row[4]) for row in demands) - 2 * 1000
    told = explanation(dairy_with(tmp_path / "case", small))
    assert f"lower the demand by {shortfall:,.0f} t" in told
    assert f"raise the capacity of the plants by {shortfall:,.0f} t" in told


@pytest.mark.parametrize(
    ("case", "scales", "words"),
    [
        ("facility", {"plant_capacity": 0.1}, "raise the capacity of the plants by"),
        ("facility", {"plant_capacity": 0.1, "center_capacity": 0.01}, "; and "),
        ("recovery", {"supplier_capacity": 0.3}, "raise the capacity of the suppliers by"),
        ("planning", {"plant_capacity": 0.01}, "raise the capacity of the plants by"),
    ],
)
def test_the_other_models_speak_their_own_words(case, scales, words):
    assert words in explanation(changed(load_case(case), scales=scales))


def test_check_and_the_solving_commands_explain_alike(cli):
    for command in (["check"], ["front", "--method", "nsga2"], ["solve", "--optimize", "cost"]):
        done = cli(*command, "facility", "--scale", "plant_capacity=0.1")
        assert (done.returncode, "raise the capacity of the plants by" in done.stderr) == (3, True)


@pytest.mark.parametrize(
    ("describe", "words"),
    [
        (lambda x, y: ([("max", x), ("min", y)], []), "f1 is unbounded: it improves without end as x grows."),
        (lambda x, y: ([("max", x), ("min", y)], [x <= 2 * y]), "f1 is unbounded: .* as x and y grow."),
        (lambda x, y: ([("min", x), ("max", y)], [x >= 1]), "f2 is unbounded: .* as y grows."),
    ],
)
@pytest.mark.parametrize("integer", [True, False])
def test_an_unbounded_objective_comes_with_the_variables_that_run_away(describe, words, integer):
    with pytest.raises(UnboundedError, match=words):
        payoff_table(run_of(small_model(describe, integer)))


def test_check_finds_a_variable_that_falls_without_end(tmp_path):
    (tmp_path / "m.lp").write_text(
        "Minimize\n cost: x + y\n waste: y\nSubject To\n r: x + y <= 4\nBounds\n x free\nEnd\n"
    )
    with pytest.raises(UnboundedError, match=r"cost is unbounded: .* as x falls\."):
        mode_engine.check(tmp_path / "m.lp", workers=1)
