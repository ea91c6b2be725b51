"""The search on screen: each way to steer, drafts, undo, saving and choosing."""

import asyncio
import shlex
import threading

import pytest
from screen_player import play
from textual.widgets import Static
from tiny_dairy import PLANT

from mode_engine.methods.rltp import Search
from mode_engine.solving.run import Run


@pytest.fixture
def held_proof(monkeypatch):
    """Proofs wait for this event, or until they are cancelled; drafts do not."""
    go, next_round = threading.Event(), Search.next_round

    def waiting(search, run: Run, weights=None):
        while not (run._drafting or run.halted or go.wait(0.02)):
            pass
        return next_round(search, run, weights)

    monkeypatch.setattr(Search, "next_round", waiting)
    return go


def test_marks_narrow_the_search_and_undo_and_redo_go_back_and_forth(tiny):
    async def moves(player):
        await player.idle()
        first = player.values("profit")
        assert [line.split()[-1] for line in player.lines()] == ["proven"] * 5
        assert (first == sorted(set(first), reverse=True), PLANT in player.text()) == (True, True)
        await player.press("n")
        assert "Mark at least one" in player.text()
        await player.press("u")
        assert "nothing to undo" in player.text()

        await player.press("down", "down", "space", "2")
        assert [line[:3] for line in player.lines()] == ["☐ 1", "✓ 2", "★ 3", "☐ 4", "☐ 5"]
        assert ("Option 2 against the favourite" in player.text(), "more profit" in player.text()) == (True, True)
        await player.press("n")
        await player.idle()
        second = player.values("profit")
        assert "round 2 · saved" in player.text()
        assert (first[2] in second, first[-1] < min(second) < max(second) < first[0]) == (True, True)

        await player.press("u")
        assert (player.values("profit"), [line[0] for line in player.lines()][1:3]) == (first, ["✓", "★"])
        await player.press("r")
        assert player.values("profit") == second
        await player.press("r")
        assert "nothing to redo" in player.text()

        await player.press("u", "2", "3", "5", "n")
        await player.idle()
        await player.press("h")
        assert [line.split()[0] for line in player.lines("#rounds")] == ["1", "2", "2"]
        assert "your marks on 3 and 2 in round 1" in player.lines("#rounds")[1]
        await player.press("up", "enter")
        assert (player.values("profit"), "Which of these" in player.text()) == (second, True)

    assert play(tiny, moves)[1] is None


def test_limits_targets_and_trades_on_a_small_terminal(tiny):
    async def moves(player):
        await player.idle()
        least = min(player.values("impact", player.session.now.search.payoff.rows))
        await player.press("l", *"[/]", "enter")
        assert "'[/]' is not a number" in player.text()
        await player.type("", "900")
        await player.idle()
        assert "round 1" in player.text()
        assert f"and impact {least:,.0f}" in player.app.workspace.message

        await player.press("l")
        await player.type(None, "1.2k")
        await player.idle()
        assert (
            len(player.shown),
            max(player.values("impact")) <= 1200 + 1e-6,
            "impact ≤ 1,200 pt" in player.text(),
        ) == (5, True, True)

        profit, impact = player.values("profit")[0], player.values("impact")[0]
        await player.press("home", "i")
        await player.type("keep", "keep")
        assert "No gain is free" in player.text()
        await player.type("improve", "let go")
        await player.idle()
        assert (min(player.values("profit")) > profit, max(player.values("impact")) > 1800) == (True, True)

        await player.press("t")
        await player.type(f"{profit:,.6f}", str(impact + 1))
        await player.idle()
        assert "meets your targets" in player.app.workspace.message
        assert player.values("impact", [player.session.current]) == pytest.approx([impact], abs=1)
        await player.press("t")
        await player.type("1G", "0")
        await player.idle()
        assert "No plan meets all your targets. The nearest is option 1" in player.app.workspace.message

    play(tiny, moves, size=(80, 24))


def test_drafts_come_first_and_a_mark_that_moves_is_told(held_proof):
    async def moves(player):
        await player.sees("round 1 · drafts")
        drafts = player.shown
        assert all(player.session.problem.violation(plan.x) is None for plan in drafts)
        assert player.lines()[2].endswith("draft ")
        await player.press("3", "c")
        assert "still a draft" in player.text()
        await player.press("n")
        held_proof.set()
        await player.idle()
        (liked,) = player.session.now.liked
        assert (liked.proven, liked.point[0] != drafts[2].point[0]) == (True, True)
        assert ("What you marked changed" in player.text(), "round 1 · saved" in player.text()) == (True, True)
        assert player.lines()[player.shown.index(liked)].endswith("changed")

    play("dairy", moves)


def test_work_that_ends_while_the_screen_is_taken_down_is_not_shown(tiny):
    heard = []

    class SlowToGo(Static):
        async def on_unmount(self):
            self.app.post(lambda: heard.append("too late"))
            await asyncio.sleep(0.1)

    async def moves(player):
        await player.idle()
        await player.app.screen.mount(SlowToGo())
        player.app.post(lambda: heard.append("in time"))
        await player.until(lambda: heard)

    play(tiny, moves)
    assert heard == ["in time"]


def test_a_proof_can_be_waited_for_stopped_or_undone(tiny, held_proof):
    async def moves(player):
        await player.sees("round 1 · drafts")
        await player.press("2", "n")
        assert "starts once this one is proven" in player.text()
        held_proof.set()
        await player.until(lambda: len(player.session.now.search.rounds) == 2)
        await player.idle()

        held_proof.clear()
        await player.press("3", "n")
        await player.sees("round 3 · drafts")
        await player.press("u")
        assert ("round 2 · saved" in player.text(), player.lines()[2][0], len(player.session.explorer.visits)) == (
            True,
            "★",
            2,
        )
        await player.press("n")
        await player.sees("round 3 · drafts")
        await player.press("escape")
        assert ("round 3 · saved" in player.text(), "unproven" in player.text(), player.session.tasks.running) == (
            True,
            True,
            {},
        )

    play(tiny, moves)


def test_idle_workers_fill_in_the_front_and_the_mouse_picks_plans(tiny):
    async def moves(player):
        await player.until(lambda: player.app.workspace and len(player.session.known.plans) >= 25)
        assert all(plan.proven for plan in player.session.known.plans)
        plot = player.app.workspace.view.query_one("TradeOffPlot")
        x, y = plot.spots[player.shown[3]]
        assert player.text().splitlines()[plot.content_region.y + y][plot.content_region.x + x] == "4"
        await player.pilot.click(plot, (x + 1, y + 1))
        assert player.session.current is player.shown[3]
        await player.pilot.click("#candidates", (2, 3))
        assert (player.session.now.liked, "┄" in player.text()) == ([player.shown[1]], True)
        await player.press("a")
        assert player.text().index("─ impact ↓") < player.text().index("─ profit ↑")
        await player.press("a", "n")
        await player.idle()
        before = dict(plot.spots)
        await player.press("z")
        assert plot.spots != before
        await player.pilot.click("#tabs", (10, 0))
        assert "that no other beats" in player.text()

    play(tiny, moves)


@pytest.mark.parametrize(
    ("case", "sets", "detail"),
    [
        ("disruption-paper", [], "reliable DC"),
        ("recovery", ["variant=robust", "formulation=published"], "recycling line"),
        pytest.param("facility", ["variant=stochastic"], "plant_1", marks=pytest.mark.slow),
        pytest.param("planning", [], "recovered demand delivered", marks=pytest.mark.slow),
        pytest.param("disruption", ["emissions=true"], "emissions", marks=pytest.mark.slow),
    ],
)
def test_every_view_of_a_model_fits_a_small_terminal(case, sets, detail):
    async def moves(player):
        await player.idle()
        assert [line.split()[-1] for line in player.lines()] == ["proven"] * 5
        assert ("Warning" in player.text()) == ("paper" in case or "formulation=published" in sets)
        for keys in ("s", "g", "f", "g", "g", "m", "w", "h", "p"):
            await player.press(keys)
            assert [
                pane for pane in player.app.workspace.view.query("Rows, Pane") if pane.region and pane.max_scroll_x
            ] == []
        assert detail in player.text()
        await player.press("s", "2", "c", "enter", "enter")

    _, findings = play(case, moves, size=(80, 24), sets=sets)
    assert findings.decision.chosen is findings.decision.search.rounds[0].shown[1]


def test_a_crowded_table_breaks_a_long_name_at_its_underscore():
    async def moves(player):
        await player.idle()
        for view in "mh":
            await player.press(view)
            assert {"manufacturer_", "customer_"} <= set(player.text().split())

    play("disruption", moves, size=(80, 24), sets=["emissions=true"])


def test_a_saved_session_resumes_and_its_script_replays_to_the_same_choice(tmp_path, cli, cli_json):
    study, seen = tmp_path / "session.mode", {}

    async def first_day(player):
        await player.idle()
        await player.press("4", "3", "n")
        await player.idle()
        await player.press("2")
        seen["marks"], seen["costs"] = [line[0] for line in player.lines()], player.values("cost")
        await player.press("q")

    async def second_day(player):
        await player.idle()
        assert ([line[0] for line in player.lines()], player.values("cost")) == (
            seen["marks"],
            pytest.approx(seen["costs"]),
        )
        await player.press("u")
        assert [player.shown.index(plan) for plan in player.session.now.liked] == [3, 2]
        await player.press("t")
        await player.type("18M", "650k")
        await player.idle()
        await player.press("l")
        await player.type(None, "640,000")
        await player.idle()
        assert min(player.values("green_score")) >= 640000 - 1e-3
        await player.press("down", "c", *"ok", "enter", "enter")

    assert play("facility", first_day, study=study, requires=["cost<=2.2e7"])[1] is None
    chosen = play(study, second_day)[1].decision.chosen
    kept = cli_json("show", study)
    values = next(each["values"] for each in kept["solutions"] if each["id"] == kept["chosen"])
    assert (values["cost"], len(kept["rounds"]), kept["note"]) == (pytest.approx(chosen.point[0]), 3, "ok")

    assert cli("export", study, "-o", "session.toml").returncode == 0
    _, _, *command = shlex.split((tmp_path / "session.toml").read_text().splitlines()[0])
    replayed = cli_json("rltp", "facility", *command[2:])
    assert next(each["values"] for each in replayed["solutions"] if each["id"] == replayed["chosen"]) == pytest.approx(
        values
    )
