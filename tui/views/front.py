"""The whole front: trace it, watch the points arrive, and take one into the search."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from mode_engine.analysis import wording
from mode_engine.core.dominance import points_of
from mode_engine.core.solution import Solution

from ..dialogs.questions import FrontDialog
from ..session.explorer import Wish
from ..session.session import FRONT, Session
from ..widgets.plan_lines import Column, PlanLines, status_column
from ..widgets.plots import PathsPlot, Plot, Scene, TradeOffPlot
from ..widgets.rows import Rows
from ..widgets.tabs import Deck
from ..widgets.themed import Pane, palette_of
from .view import View


class FrontView(View):
    TITLE, PURPOSE, WORK = "Front", "All the plans found that no other beats", FRONT
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "trace", "trace the front", tooltip="Find plans from end to end"),
        Binding("t", "take", "search here", tooltip="Take the highlighted plan into the search"),
        Binding("enter", "screen.view('p')", "plan"),
        Binding("x", "screen.compare", "compare"),
        Binding("a", "axes", "axes", show=False, tooltip="Plot another pair of objectives"),
        Binding("g", "turn", "next chart", show=False),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._table = Rows("Plans", "front", "No plans yet. Press n to trace the front.")
        self._plot, self._paths, self._payoff = (
            TradeOffPlot(self.problem),
            PathsPlot(self.problem),
            Pane("Payoff table", "payoff"),
        )
        paths = {"Paths": self._paths} if self.has_class("-many") else {}
        self._deck = Deck({"Trade-off": self._plot, **paths, "Payoff table": self._payoff}, "front-charts")
        self._plans: list[Solution] = []

    def compose(self) -> ComposeResult:
        yield from (self._table, self._deck)

    def show(self) -> None:
        known, before = self.session.known, self._highlighted()
        plans = self._plans = known.plans
        self._table.border_title = f"{wording.count(len(plans), 'plan')} that no other beats"
        if not plans:
            self._payoff.show("The best plan for each objective will be listed here.")
            return
        settled = set(known.settled)
        last: list[Column] = [status_column(plans, {plan: "draft" for plan in plans if plan not in settled})]
        if known.has_networks and self._table.room > 20 * len(self.problem.objectives):
            last.insert(0, ("network", 7, lambda row: known.network_of(plans[row])))
        first: Column = (
            "plan",
            5,
            lambda row: f"{known.id_of(plans[row]) or '·'}{'✓' * (plans[row] is self.session.chosen)}",
        )
        lines = PlanLines(self.problem, plans, points_of(plans), self._table.room, first, last, palette_of(self))
        self._table.show(lines.header, len(plans), lines, plans.index(before) if before in plans else None)
        self._show_payoff()
        self._show_highlighted()

    def advice(self) -> str:
        found = self.session.last_front
        if FRONT in self.session.tasks.running:
            return "Escape stops it, and keeps the plans."
        return wording.coverage(found.coverage_gap) if found else "These are known so far. Press n to trace the front."

    def action_trace(self) -> None:
        self.app.push_screen(FrontDialog(self.problem), lambda method: self.session.trace(method) if method else None)

    def action_take(self) -> None:
        if not self.session.now:
            self.workspace.say("The search has no first round yet. Wait for that, or begin it in Search.")
        elif plan := self._highlighted():
            self.workspace.action_view("s")
            self.session.steer(Wish(aim=plan.point))

    def action_axes(self) -> None:
        self._deck.show("Trade-off")
        self._plot.turn_axes()

    def action_turn(self) -> None:
        self._deck.turn()

    def on_rows_moved(self, _: Rows.Moved) -> None:
        self._show_highlighted()

    def on_rows_clicked(self, click: Rows.Clicked) -> None:
        if click.twice:
            self.workspace.action_view("p")

    def on_plot_picked(self, pick: Plot.Picked) -> None:
        if pick.plan in self._plans:
            self._table.point_at(self._plans.index(pick.plan))
            self._show_highlighted()

    def _show_payoff(self) -> None:
        names, ends = [each.name for each in self.problem.objectives], self.session.known.ends()
        first: Column = ("best found for", min(max(14, *map(len, names)), 24), names.__getitem__)
        lines = PlanLines(self.problem, ends, points_of(ends), self._table.room - 1, first, [], palette_of(self))
        for line in lines.header:
            line.stylize("bold")
        self._payoff.show(Text("\n").join([*lines.header, *map(lines, range(len(ends)))]))

    def _highlighted(self) -> Solution | None:
        return self._plans[self._table.cursor] if self._plans else None

    def _show_highlighted(self) -> None:
        plan = self.session.current = self._highlighted()
        for plot in (self._plot, self._paths):
            plot.show(Scene(self._plans, {plan: "◆"} if plan else {}, highlighted=plan))
