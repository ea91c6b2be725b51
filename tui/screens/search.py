"""The search: look at a few plans, mark those you like, get a closer set, choose."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, Horizontal
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer, ProgressBar, Static

from mode_engine.analysis import wording
from mode_engine.core.errors import ModeError
from mode_engine.core.solution import Solution
from mode_engine.methods.rltp import Search
from mode_engine.solving.run import Run

from ..explorer import Explorer
from ..widgets.candidates import Candidates
from ..widgets.plan_details import PlanDetails
from ..widgets.trade_off import TradeOffPlot
from .dialogs import ChooseDialog, HelpDialog, LimitsDialog

_NEED_AN_IDLE_ROUND = {"like", "like_number", "next_round", "limits", "choose"}


@dataclass
class Progressed(Message):
    answered: int
    asked: int


@dataclass
class Solved(Message):
    run: Run
    result: Search | ModeError | None


class SearchScreen(Screen[None]):
    AUTO_FOCUS = "Candidates"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "like", "like"),
        *(Binding(str(number), f"like_number({number})", show=False) for number in range(1, 10)),
        Binding("n", "next_round", "next round"),
        Binding("u,escape", "undo", "undo"),
        Binding("l", "limits", "limits"),
        Binding("z", "zoom", "zoom"),
        Binding("c", "choose", "choose"),
        Binding("question_mark", "help", "help"),
        Binding("q", "app.quit", "quit"),
    ]

    def __init__(self, explorer: Explorer, case_title: str, warnings: Sequence[str]) -> None:
        super().__init__(classes="-many-objectives" if len(explorer.problem.objectives) > 2 else "")
        self.explorer, self._case_title, self._warnings = explorer, case_title, warnings
        self.solving: Run | None = None
        self._whole_plot = False
        self._candidates = Candidates(explorer.problem)
        self._plot = TradeOffPlot(explorer.problem)
        self._details = PlanDetails(explorer.problem)

    def compose(self) -> ComposeResult:
        with Horizontal(id="top"):
            yield Static(Text(self._case_title), id="case")
            yield Static(id="round")
        for warning in self._warnings:
            yield Static(Text(f"Warning: {warning}"), classes="warning")
        yield Grid(self._candidates, self._plot, self._details, id="panes")
        yield Static(id="limits")
        with Horizontal(id="bottom"):
            yield Static(id="status")
            yield ProgressBar(id="progress", show_eta=False, show_percentage=False)
        yield Footer()

    def on_mount(self) -> None:
        if self.explorer.search:
            self._set_solving(None)
            self.call_after_refresh(self._show_round)
        else:
            self._start_round({})

    def on_unmount(self) -> None:
        if self.solving:
            self.solving.interrupt()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        # None greys the key out.
        return None if action in _NEED_AN_IDLE_ROUND and (self.solving or not self.explorer.search) else True

    def action_like(self) -> None:
        self.action_like_number(self._candidates.cursor_row + 1)

    def action_like_number(self, number: int) -> None:
        if number <= len(self.explorer.shown):
            self.explorer.toggle(self.explorer.shown[number - 1])
            self._show_round(cursor=number - 1)

    def action_next_round(self) -> None:
        if self.explorer.liked:
            self._start_round({})
        else:
            self._say("Mark at least one plan with space first, or type limits with l.")

    def action_limits(self) -> None:
        def search_within(typed: dict[int, float] | None) -> None:
            if typed or (typed is not None and self.explorer.liked):
                self._start_round(typed)

        self.app.push_screen(LimitsDialog(self.explorer.problem, self.explorer.next_levels()), search_within)

    def action_undo(self) -> None:
        if not self.explorer.search:
            return
        if self.solving:
            self.solving.interrupt()
            self._set_solving(None)
            self._say("Cancelled. Your marks are as they were.")
        elif self.explorer.undo():
            self._show_round()
        else:
            self._say("This is the first round: there is nothing to undo.")

    def action_zoom(self) -> None:
        self._whole_plot = not self._whole_plot
        self._show_highlighted()

    def action_choose(self) -> None:
        plan = self._highlighted()
        problem = self.explorer.problem
        lines = [
            *wording.values(problem, plan),
            "",
            *map(": ".join, wording.open_sites(problem, plan) or wording.key_figures(problem, plan)),
        ]

        def finish(confirmed: bool | None) -> None:
            if confirmed:
                self.app.exit(self.explorer.decide(plan))

        self.app.push_screen(ChooseDialog(self._candidates.cursor_row + 1, "\n".join(lines)), finish)

    def action_help(self) -> None:
        self.app.push_screen(HelpDialog())

    def on_data_table_row_highlighted(self) -> None:
        self._show_highlighted()

    async def on_data_table_row_selected(self) -> None:
        await self.run_action("like")

    def on_progressed(self, progress: Progressed) -> None:
        if self.solving:
            self.query_one(ProgressBar).update(total=progress.asked, progress=progress.answered)
            number = len(self.explorer.search.rounds) + 1 if self.explorer.search else 1
            self._say(f"Searching for round {number}: {progress.answered} of {progress.asked} solved")

    def on_solved(self, solved: Solved) -> None:
        if solved.run is not self.solving:
            return
        self._set_solving(None)
        if isinstance(solved.result, ModeError):
            self.app.exit(solved.result)
            return
        if solved.result:
            self.explorer.advance(solved.result)
            self._show_round()
        if solved.run.gave_up:
            self._say(f"The search was cut short: {solved.run.failure or 'its time ran out'}.")
        elif not solved.result:
            self._say("No plan meets those limits. Press l to loosen them.")

    def _start_round(self, typed: Mapping[int, float]) -> None:
        def report(answered: int, asked: int) -> None:
            self.post_message(Progressed(answered, asked))

        run = self.explorer.new_run(report)
        self._set_solving(run)
        self._solve(self.explorer.next_step(typed), run)

    @work(thread=True)
    def _solve(self, step: Callable[[Run], Search | None], run: Run) -> None:
        try:
            self.post_message(Solved(run, step(run)))
        except ModeError as error:
            self.post_message(Solved(run, error))

    def _set_solving(self, run: Run | None) -> None:
        self.solving = run
        self.query_one(ProgressBar).display = run is not None
        self.refresh_bindings()

    def _highlighted(self) -> Solution:
        return self.explorer.shown[self._candidates.cursor_row]

    def _favourite(self) -> Solution | None:
        search, liked = self.explorer.search, self.explorer.liked
        return search.answered(liked, {}).favourite if search else None

    def _show_round(self, cursor: int | None = None) -> None:
        search, shown, favourite = self.explorer.search, self.explorer.shown, self._favourite()
        assert search
        if cursor is None:
            cursor = shown.index(favourite) if favourite in shown else 0
        self._candidates.show(search, self.explorer.liked, cursor)
        study = self.explorer.study
        saved = "" if not study else " · NOT SAVED: the study cannot be written" if study.failure else " · saved"
        self.query_one("#round", Static).update(f"round {len(search.rounds)}{saved}")
        levels = wording.levels(self.explorer.problem, search.rounds[-1].limits)
        self.query_one("#limits", Static).update(Text(f"This round: {levels}"))
        self._show_highlighted()
        self._say(self._advice(search))

    def _advice(self, search: Search) -> str:
        if search.payoff.has_no_conflict:
            return "Nothing to trade: this plan is the best in every objective. Press c to choose it."
        if self.explorer.liked:
            return f"{wording.count(len(self.explorer.liked), 'plan')} marked. Press n to look closer, or c to choose."
        if search.favourite in self.explorer.shown:
            number = self.explorer.shown.index(search.favourite) + 1
            return f"Plan {number} is your last favourite. Mark again, or choose with c."
        return "Mark the plans that you like with space, then press n."

    def _show_highlighted(self) -> None:
        if search := self.explorer.search:
            plan = self._highlighted()
            self._plot.show(search, self.explorer.liked, plan, self._whole_plot)
            self._details.show(self._candidates.cursor_row + 1, plan, self._favourite())

    def _say(self, status: str) -> None:
        self.query_one("#status", Static).update(Text(status))
