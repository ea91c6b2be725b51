"""The start, and the views beside the search."""

from pathlib import Path

import numpy as np
import pytest
from cases import EXAMPLES
from helpers import endless_problem
from screen_player import play
from tiny_dairy import ALL_DIESEL, ALL_ELECTRIC, PLANT, edit

import mode_engine
from mode_engine import InfeasibleError
from mode_engine.core.solution import Solution
from mode_engine.files.model_files.access import write_model
from mode_engine.methods.evolution.networks import Networks
from mode_engine.solving.subproblem import Scope
from mode_tui.widgets.plan_lines import PlanLines

# Three sites of a size of 4, 6 and 9, of which 10 is needed.
SITES = """Minimize
 cost: 4 a + 5 b + 9 c
 noise: 6 a + 3 b + 1 c
Subject To
 need: 4 a + 6 b + 9 c >= 10
Binary
 a b c
End
"""


def test_the_start_opens_a_bundled_case_with_its_settings_and_resumes_it(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))

    async def moves(player):
        await player.sees("where to open plants")
        await player.press("down", "down", "down", "enter")
        await player.sees("facility: its settings")
        await player.type("robust", *[None] * 4, "much")
        assert "'much' is not a number" in player.text()
        await player.type(*[None] * 5, "0.05")
        await player.sees("round 1")
        await player.press("escape", "2")
        assert [player.session.job.case.settings[name] for name in ("variant", "uncertainty_level")] == ["robust", 0.05]
        costs = player.values("cost")
        await player.press("o")
        await player.sees("Go on with a study")
        await player.press("enter")
        await player.idle()
        assert (player.values("cost"), player.lines()[1][0]) == (pytest.approx(costs), "★")

    play("", moves, size=(80, 24))


def test_faults_are_shown_until_they_are_mended(tiny, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    edit(tiny / "scenarios.csv", "only,1", "only,[/]")

    async def moves(player):
        await player.sees("open a file…")
        await player.press("o")
        await player.type(str(tiny))
        await player.sees("'[/]' is not a number")
        edit(tiny / "scenarios.csv", "only,[/]", "only,1")
        await player.press("r")
        await player.sees("its settings")
        await player.press("enter")
        await player.idle()
        assert (player.app.fault, len(player.shown)) == (None, 5)

    play("", moves, size=(160, 48))


def test_a_case_with_no_plan_gives_its_reason_and_leaves_no_study(tiny, tmp_path):
    async def moves(player):
        await player.sees("The least change")
        await player.press("q")

    app, _ = play(tiny, moves, scales=["demand=100"], study=tmp_path / "s.mode")
    assert (type(app.fault), (tmp_path / "s.mode").exists()) == (InfeasibleError, False)


def test_a_solve_of_hours_can_be_cancelled_begun_again_and_quit(tmp_path):
    write_model(problem := endless_problem(), Scope.whole(problem), "endless", tmp_path / "endless.mop")

    async def moves(player):
        await player.sees("Finding the best")
        for key in "fpmwhs":
            await player.press(key, "x", "c", "space", "l", "u", "r")
        await player.press("question_mark")
        assert "Steer the search" in player.text()
        await player.press("escape", "escape")
        assert player.session.tasks.running == {}
        await player.press("n")
        assert list(player.session.tasks.running) == ["round"]
        await player.press("q")

    play(tmp_path / "endless.mop", moves)


def test_a_front_is_traced_and_a_point_of_it_is_taken_into_the_search(tiny, monkeypatch):
    # Or the evolution could end before the key that stops it.
    monkeypatch.setattr(Networks, "generations", 10**9)

    async def moves(player):
        await player.idle()
        await player.press("f", "n")
        await player.type("augmecon", "3")
        await player.idle()
        profits = player.values("profit", player.session.last_front.solutions)
        assert profits == pytest.approx([ALL_DIESEL[0], profits[1], ALL_ELECTRIC[0]])
        assert f"{ALL_ELECTRIC[0]:,.0f}" in str(player.app.workspace.query_one("#payoff Static").content)
        await player.press("end", "up")
        taken = player.session.current
        await player.press("t")
        await player.idle()
        assert ("round 2" in player.text(), player.session.current.point) == (True, pytest.approx(taken.point))

        await player.press("f", "n")
        await player.type("nsga2")
        await player.until(lambda: any("draft" in line for line in player.lines("#front")))
        await player.press("escape")
        await player.idle()
        assert ("Stopped with" in player.text(), any("draft" in line for line in player.lines("#front"))) == (
            True,
            False,
        )

    play(tiny, moves, workers=1)


def test_a_plan_is_shown_compared_chosen_stress_tested_and_reported(tiny, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    async def moves(player):
        await player.idle()
        await player.press("f", "home", "x", "enter")
        assert all(words in player.text() for words in (f"[{PLANT}", "to retailer", "revenue", f"{ALL_DIESEL[0]:,.0f}"))
        await player.press("slash", *"open ware", "enter")
        assert [line.split() for line in player.lines("#variables")] == [["1", "open[Warehouse]"]]

        await player.press("f", "end", "x", "m")
        (profit,) = (line for line in player.text().splitlines() if "profit ↑" in line)
        assert ("≠" in profit, f"(-{ALL_DIESEL[0] - ALL_ELECTRIC[0]:,.0f})" in profit, "revenue" in player.text()) == (
            True,
            True,
            True,
        )
        await player.press("g")
        assert "revenue" not in player.text()
        await player.press("backspace")
        assert player.session.compared == []

        await player.press("f", "c", *"[b]", "enter")
        await player.pilot.click("#stress")
        await player.sees("The stress test is done")
        await player.pilot.click("#report")
        await player.sees("Wrote")
        await player.press("shift+tab", "shift+tab", "enter")
        await player.sees("exists")
        await player.pilot.click("#finish")

    _, findings = play(tiny, moves, size=(160, 48), study=tmp_path / "s.mode", workers=1)
    shown = mode_engine.show(tmp_path / "s.mode")
    assert (shown.frame["profit"][shown.chosen], findings.chosen) == (pytest.approx(ALL_ELECTRIC[0]), shown.chosen)
    assert all(words in Path("tiny-report.html").read_text("utf-8") for words in ("decision: [b]", "Stress tests"))


def test_what_if_scales_a_parameter():
    async def moves(player):
        await player.idle()
        await player.press("w", "n")
        await player.type()
        assert "Pick something" in player.text()
        await player.type(None, None, "demand", "1000")
        await player.sees("no feasible plan")
        await player.press("n")
        await player.type(None, None, "demand", "0.5")
        await player.sees("The new front over the old")
        best = player.app.workspace.view.answer["solutions"][0]["values"]
        assert best == pytest.approx(
            mode_engine.payoff(mode_engine.load(case, scale={"demand": 0.5}), workers=1).to_dict()["solutions"][0][
                "values"
            ]
        )

    play(case := f"{EXAMPLES / 'my_model.py'}:build", moves)


def test_a_model_file_gets_useful_views_a_what_if_and_the_palette(tmp_path):
    (tmp_path / "sites.lp").write_text(SITES)

    async def moves(player):
        await player.idle()
        assert list(zip(player.values("cost"), player.values("noise"), strict=True)) == [(9, 9), (13, 7), (14, 4)]
        await player.press("enter")
        assert all(words in player.text() for words in ("2 of 3", "need", "at least", "cost ↓: 9 in all"))
        await player.press("ctrl+p", *"what if: ask")
        await player.sees("Force a site open or closed")
        await player.press("enter")
        await player.sees("Force the variable")
        await player.type(0)
        await player.sees("What if a is 0?")
        await player.idle()
        assert [plan["values"] for plan in player.app.workspace.view.answer["solutions"]] == [{"cost": 14, "noise": 4}]
        assert "55.6%" in player.text()
        await player.press("d")
        assert player.app.theme == "textual-light"

    play(tmp_path / "sites.lp", moves, size=(160, 48))


def test_a_long_front_makes_only_the_rows_in_view(tmp_path, monkeypatch):
    (tmp_path / "line.lp").write_text("Minimize\n f: x\n g: y\nSubject To\n r: x + y >= 2499\nGeneral\n x y\nEnd\n")
    made, make = [], PlanLines.__call__
    monkeypatch.setattr(PlanLines, "__call__", lambda lines, row: made.append(row) or make(lines, row))

    async def moves(player):
        await player.idle()
        points = [np.array([step, 2499.0 - step]) for step in range(2500)]
        player.session.known.add(Solution(point, point, proven=True, gap=0.0) for point in points)
        await player.press("f", "pagedown", "end")
        assert ("2,500 plans" in player.text(), player.values("f", [player.session.current])) == (True, [2499])
        assert len(set(made)) < 150

    play(tmp_path / "line.lp", moves, workers=1)
