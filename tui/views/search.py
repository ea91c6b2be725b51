"""The search: look at a few plans, say what you like, and get a closer set."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widgets import Static

from mode_engine.analysis import wording
from mode_engine.analysis.plans import flows_of
from mode_engine.core.dominance import points_of
from mode_engine.core.solution import Solution

from ..dialogs.steering import LimitsDialog, TargetsDialog, TradeDialog
from ..session.explorer import Visit, Wish
from ..session.session import ROUND, Session
from ..widgets.plan_lines import Column, PlanLines, status_column
from ..widgets.plots import PathsPlot, Plot, Scene, TradeOffPlot
from ..widgets.rows import Rows
from ..widgets.tabs import Deck
from ..widgets.themed import Pane, palette_of
from .contrast import contrast
from .view import View

_MARK_CELLS = 4


class SearchView(View):
    TITLE, PURPOSE, WORK = "Search", "Mark the plans that you like", ROUND
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "like", "like", tooltip="Mark the highlighted plan, or unmark it"),
        *(Binding(str(number), f"like({number - 1})", show=False) for number in range(1, 10)),
        Binding("n", "next_round", "next", tooltip="Look closer around the plans that you like"),
        Binding("l", "limits", "limits", tooltip="Type the worst values that you accept"),
        Binding("t", "targets", "targets", tooltip="Aim at the values that you hope for"),
        Binding("i", "improve", "improve", tooltip="From this plan, improve one objective and let another go"),
        Binding("u", "screen.undo", "undo"),
        Binding("enter", "screen.view('p')", "plan", show=False),
        Binding("z", "zoom", "zoom", show=False, tooltip="Zoom the plot to this round's plans, and back"),
        Binding("a", "axes", "axes", show=False, tooltip="Plot another pair of objectives"),
        Binding("g", "turn", "next chart", show=False, tooltip="On a narrow terminal, show the next chart"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._table = Rows(
            "Which of these do you like?",
            "candidates",
            "The first plans are on their way. Meanwhile, ? explains it all.",
        )
        self._plot, self._paths = TradeOffPlot(self.problem), PathsPlot(self.problem)
        self._deck = Deck(
            {"Trade-off": self._plot} | ({"Paths": self._paths} if self.has_class("-many") else {}), "charts"
        )
        self._contrast, self._summary = Pane("The plan", "contrast"), Pane("Its network", "summary")
        self._zoomed = False
        self._visit: Visit | None = None

    def compose(self) -> ComposeResult:
        yield Container(self._table, self._deck, self._contrast, self._summary, id="search-body")
        yield Static(id="limits")

    def on_resize(self) -> None:
        """The charts come first beside the table, and second under it."""
        first, second = (self._deck, self._table) if self.screen.has_class("-wide") else (self._table, self._deck)
        self.query_one("#search-body").move_child(first, before=second)

    def take_focus(self) -> None:
        self.screen.set_focus(self._table)

    def show(self) -> None:
        session, now = self.session, self.session.now
        if not now:
            self._table.show((), 0, lambda row: Text())
            self._contrast.show("What a plan gains and gives up will be told here.")
            self._summary.show("The network of the highlighted plan will be shown here.")
            return
        cursor = None
        if now is not self._visit:
            self._visit, first = now, now.search.rounds[-1].aimed or now.favourite
            cursor = now.shown.index(first) if first in now.shown else 0
        lines = self._lines(now)
        self._table.show(lines.header, len(now.shown), lines, cursor)
        self._table.styles.height = (
            len(lines.header) + len(now.shown) + 2 + (lines.header[0].cell_len > self._table.room + 1)
        )
        plan = session.current = now.shown[self._table.cursor]
        levels = now.answered(Wish()).levels
        marks = {each: str(number) + "*" * (each in now.liked) for number, each in enumerate(now.shown, start=1)}
        for plot in (self._plot, self._paths):
            plot.show(Scene(session.known.plans, marks, now.liked, plan, levels, self._zoomed))
        title = "Your marks would set" if now.liked else "Your limits"
        self.query_one("#limits", Static).update(
            Text.assemble((f"{title}: ", "bold"), wording.levels(self.problem, levels).replace("no limits", "none yet"))
        )
        self._show_plan(now, plan)

    def advice(self) -> str:
        if not (now := self.session.now):
            return "" if ROUND in self.session.tasks.running else "Press n to begin."
        if now.search.payoff.has_no_conflict:
            return "Nothing to trade: this plan is the best in every objective. Press c to choose it."
        if now.liked:
            return f"{wording.count(len(now.liked), 'plan')} marked: n looks closer, c chooses."
        if now.favourite in now.shown:
            name = self.session.name_of(now.favourite).capitalize()
            return f"{name} is your favourite. Mark again, or choose with c."
        return "Mark what you like with space, then press n."

    def action_like(self, row: int | None = None) -> None:
        now, row = self.session.now, self._table.cursor if row is None else row
        if now and row < len(now.shown):
            self._table.point_at(row)
            self.session.explorer.toggle(now.shown[row])
            self.workspace.say("")

    def action_next_round(self) -> None:
        if (now := self.session.now) and not now.liked:
            self.workspace.say("Mark at least one plan with space first; or steer with l, t or i.")
        elif ROUND not in self.session.tasks.running or (now and now.drafted):
            self.session.steer(Wish())

    def action_limits(self) -> None:
        self._ask(lambda now, plan: LimitsDialog(self.problem, now))

    def action_targets(self) -> None:
        self._ask(lambda now, plan: TargetsDialog(self.problem, now, plan))

    def action_improve(self) -> None:
        self._ask(lambda now, plan: TradeDialog(self.problem, now, plan, self.session.name_of(plan)))

    def action_zoom(self) -> None:
        self._zoomed = not self._zoomed
        self.show()

    def action_axes(self) -> None:
        self._deck.show("Trade-off")
        self._plot.turn_axes()

    def action_turn(self) -> None:
        self._deck.turn()

    def on_rows_moved(self, _: Rows.Moved) -> None:
        self.show()

    def on_rows_clicked(self, click: Rows.Clicked) -> None:
        if click.twice != (click.column <= _MARK_CELLS):
            self.action_like(click.row)

    def on_plot_picked(self, pick: Plot.Picked) -> None:
        if (now := self.session.now) and pick.plan in now.shown:
            self._table.point_at(now.shown.index(pick.plan))
            self.action_like() if pick.twice else self.show()

    def _ask(self, dialog: Callable[[Visit, Solution], LimitsDialog | TargetsDialog | TradeDialog]) -> None:
        if now := self.session.now:
            self.app.push_screen(
                dialog(now, now.shown[self._table.cursor]), lambda wish: self.session.steer(wish) if wish else None
            )

    def _lines(self, now: Visit) -> PlanLines:
        known, shown = self.session.known, now.shown

        def mark(row: int) -> str:
            sign = "☐" if shown[row] not in now.liked else "★" if shown[row] is now.liked[0] else "✓"
            return f"{sign} {row + 1}"

        words = {plan: "draft" for plan in shown if now.drafted and not plan.proven} | dict.fromkeys(
            now.moved, "changed"
        )
        last: list[Column] = [status_column(shown, words)]
        if known.has_networks and self._table.room > 20 * len(self.problem.objectives):
            last.insert(0, ("network", 7, lambda row: known.network_of(shown[row])))
        frame = points_of([*now.search.payoff.rows, *shown])
        return PlanLines(self.problem, shown, frame, self._table.room, ("", _MARK_CELLS, mark), last, palette_of(self))

    def _show_plan(self, now: Visit, plan: Solution) -> None:
        session, other = self.session, now.favourite
        name, whom = session.name_of(plan).capitalize(), "the favourite"
        if other is None or np.array_equal(other.point, plan.point):
            row = now.shown.index(plan)
            other = now.shown[row - 1 if row else 1] if len(now.shown) > 1 else None
            whom = session.name_of(other) if other else ""
        self._contrast.show(
            contrast(self.problem, plan, other, palette_of(self)), f"{name} against {whom}" if other else name
        )
        if self._summary.display:
            flows = flows_of(session.job.case, self.problem, plan)
            told = [
                f"{name}: {value}"
                for name, value in wording.key_figures(self.problem, plan) or wording.variables(self.problem, plan)
            ]
            self._summary.show_blocks(
                [flows, *told] if flows else told, f"{name}: its {'network' if flows else 'figures'}"
            )
