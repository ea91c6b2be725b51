"""Sessions played through Textual's Pilot, on real workers."""

import asyncio
import os
import shlex

import pytest
from helpers import endless_problem, workers_of
from textual.widgets import DataTable, Input, ProgressBar
from tiny_dairy import PLANT

from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.rltp import Settings
from mode_tui.app import ModeApp
from mode_tui.commands.job import CommandJob
from mode_tui.commands.options import Common
from mode_tui.explorer import Explorer
from mode_tui.screens.dialogs import HelpDialog, LimitsDialog
from mode_tui.widgets.trade_off import _ShortTicks


class Session:
    def __init__(self, pilot, explorer):
        self.pilot, self.explorer, self.screen, self.press = pilot, explorer, pilot.app.screen, pilot.press

    async def solved(self):
        async with asyncio.timeout(300):
            while self.screen.solving:
                await asyncio.sleep(0.05)
        await self.pilot.pause()

    def text(self, selector):
        return str(self.screen.query_one(selector).content)

    def column(self, index):
        return [cell.plain for cell in self.screen.query_one(DataTable).get_column_at(index)]

    def figures(self, index):
        return [float(cell.split()[0].replace(",", "")) for cell in self.column(index)]


def play(case, moves, size=(120, 36), problem=None, **options):
    """Returns what the app returns."""

    async def run(app, explorer):
        async with app.run_test(size=size) as pilot:
            await moves(Session(pilot, explorer))

    with CommandJob(str(case), Common(workers=2, **options), resumes=True) as job:
        job.problem = problem or job.problem
        explorer = Explorer(job.problem, job.new_run, Settings(), job.study, job.last_search(Settings()))
        app = ModeApp(explorer, job.case.name, job.warnings)
        asyncio.run(run(app, explorer))
    assert workers_of(os.getpid()) == []
    return app.return_value


def test_a_whole_session_on_the_dairy_case():
    seen = {}

    async def moves(session):
        await session.solved()
        first = session.figures(1)
        assert session.column(3) == ["proven"] * 5
        assert first == sorted(set(first), reverse=True)
        assert "Sari plant" in session.text("#sites")
        await session.press("down", "down", "down", "down")
        assert "Sari plant" not in session.text("#sites")

        await session.press("up", "up", "space", "2")
        assert session.column(0) == ["  1", "✓ 2", "★ 3", "  4", "  5"]
        assert "more profit" in session.text("#sites")
        await session.press("n")
        assert session.screen.query_one(ProgressBar).display
        await session.solved()
        second = session.figures(1)
        assert session.text("#round") == "round 2"
        assert first[2] in second
        assert first[-1] < min(second) < max(second) < first[0]

        await session.press("u")
        assert (session.figures(1), session.column(0)[1:3]) == (first, ["✓ 2", "★ 3"])
        await session.press("n")
        await session.solved()
        assert session.figures(1) == second

        await session.press("c", "escape", "down", "c", "enter")
        seen["chosen"] = second[second.index(first[2]) + 1]

    decision = play("dairy", moves)
    assert -decision.chosen.point[0] == pytest.approx(seen["chosen"], abs=0.5)
    assert len(decision.search.rounds) == 2


def test_typed_limits_on_a_small_terminal(tiny):
    async def moves(session):
        await session.solved()
        assert PLANT in session.text("#sites")
        await session.press("n")
        assert "Mark at least one" in session.text("#status")
        await session.press("u")
        assert "nothing to undo" in session.text("#status")

        await session.press("l", *"[/]", "enter")
        assert isinstance(session.pilot.app.screen, LimitsDialog)
        assert "'[/]' is not a number" in str(session.pilot.app.screen.query_one("#fault").content)
        await session.press("ctrl+u", "tab", *"900", "enter")
        await session.solved()
        assert (session.text("#round"), session.text("#status")[:19]) == ("round 1", "No plan meets those")

        await session.press("l", "tab", *"1200", "enter")
        await session.solved()
        assert len(session.figures(2)) == 5
        assert max(session.figures(2)) <= 1200
        assert "impact ≤ 1,200 pt" in session.text("#limits")

        await session.press("l", "tab", "backspace", "enter")
        await session.solved()
        assert max(session.figures(2)) > 1800
        await session.press("q")

    assert play(tiny, moves, size=(80, 24)) is None


def test_the_plot_shows_each_candidate_and_zooms_out(tiny):
    async def moves(session):
        def drawn():
            canvas = session.screen.query_one("#plot")
            return "".join(canvas.render_line(y).text for y in range(canvas.size.height))

        await session.solved()
        await session.press("3", "n")
        await session.solved()
        await session.pilot.pause(0.2)
        near = drawn()
        assert [mark for mark in near if mark.isdigit()] == list("12345")
        await session.press("z")
        await session.pilot.pause(0.2)
        assert drawn() != near

    play(tiny, moves)


def test_cancelling_a_round_keeps_the_marks(tiny):
    async def moves(session):
        await session.solved()
        quick = session.explorer.next_step
        session.explorer.next_step = lambda typed: endless
        await session.press("2", "n", "3", "c")
        assert session.screen.solving
        await session.press("u")
        assert (session.screen.solving, session.column(0)[1:3]) == (None, ["★ 2", "  3"])
        session.explorer.next_step = quick
        await session.press("n")
        await session.solved()
        assert session.text("#round") == "round 2"

    def endless(run):
        run.problem = endless_problem()
        payoff_table(run)

    play(tiny, moves)


def test_help_opens_and_quitting_ends_the_workers_during_a_solve_that_would_take_hours(tiny):
    async def moves(session):
        await session.press("space", "n", "question_mark")
        assert isinstance(session.pilot.app.screen, HelpDialog)
        await session.press("escape")
        assert session.screen.solving
        assert "Searching for round 1" in session.text("#status")
        await session.press("q")

    assert play(tiny, moves, problem=endless_problem()) is None


def test_a_case_with_no_plan_closes_the_screen_with_the_reason(tiny):
    async def moves(session):
        await session.solved()

    assert isinstance(play(tiny, moves, scales=["demand=100"]), InfeasibleError)


@pytest.mark.parametrize(
    ("case", "sets", "detail"),
    [
        ("facility", ["variant=robust"], "plant: plant_1"),
        ("disruption-paper", [], "reliable DC: dc_"),
        ("recovery", ["variant=robust", "formulation=published"], "recycling line: part_1 at site_"),
        ("planning", [], "recovered demand delivered: "),
        pytest.param("disruption", ["emissions=true"], "Parts of emissions", marks=pytest.mark.slow),
    ],
)
def test_every_model_can_be_explored_on_a_small_terminal(case, sets, detail):
    async def moves(session):
        await session.solved()
        assert detail in session.text("#sites")
        assert session.column(len(session.explorer.problem.objectives) + 1) == ["proven"] * 5
        assert session.screen.query_one(DataTable).max_scroll_x == 0
        assert len(session.screen.query(".warning")) == ("paper" in case or "formulation=published" in sets)
        await session.press("2", "n")
        await session.solved()
        await session.press("c", "enter")

    decision = play(case, moves, size=(80, 24), sets=sets)
    assert decision.chosen is decision.search.rounds[0].shown[1]


@pytest.mark.parametrize(
    ("ticks", "labels"),
    [([1350, 1450, 1550], ["1.35k", "1.45k", "1.55k"]), ([0, 0.1 + 0.2], ["0.0", "0.3"]), ([2e6], ["2M"]), ([], [])],
)
def test_an_axis_label_is_its_ticks_value(ticks, labels):
    assert _ShortTicks(6).get_labels_for_ticks(ticks) == labels


def test_a_saved_session_resumes_and_its_script_replays_to_the_same_choice(tmp_path, cli, cli_json):
    study, seen = tmp_path / "session.mode", {}

    async def first_day(session):
        await session.solved()
        await session.press("1", "n")
        await session.solved()
        await session.press("u", "1", "4", "3", "n")
        await session.solved()
        await session.press("2")
        assert session.text("#round") == "round 2 · saved"
        seen["marks"], seen["costs"] = session.column(0), session.figures(1)
        await session.press("q")

    async def second_day(session):
        await session.solved()
        assert (session.column(0), session.figures(1)) == (seen["marks"], seen["costs"])
        await session.press("u")
        assert [session.explorer.shown.index(plan) for plan in session.explorer.liked] == [3, 2]
        await session.press("l")
        session.pilot.app.screen.query(Input).last().value = "690000"
        await session.press("enter")
        await session.solved()
        assert min(session.figures(2)) >= 690000
        await session.press("down", "c", "enter")

    assert play("facility", first_day, study=study, requires=["cost<=2.2e7"]) is None
    chosen = play(study, second_day).chosen
    kept = cli_json("show", study)
    values = next(each["values"] for each in kept["solutions"] if each["id"] == kept["chosen"])
    assert (values["cost"], len(kept["rounds"])) == (pytest.approx(chosen.point[0]), 2)

    assert cli("export", study, "-o", "session.toml").returncode == 0
    _, _, *command = shlex.split((tmp_path / "session.toml").read_text().splitlines()[0])
    for case in (study, "facility"):
        replayed = cli_json("rltp", case, *command[2:])
        assert next(
            each["values"] for each in replayed["solutions"] if each["id"] == replayed["chosen"]
        ) == pytest.approx(values)
    assert "is not overwritten" in cli("export", study, "-o", "session.toml").stderr
