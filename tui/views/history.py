"""Every round, with a jump back to any."""

from dataclasses import replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from mode_engine.analysis import wording
from mode_engine.analysis.plans import plans_listing

from ..session.explorer import Visit
from ..session.session import Session
from ..widgets.rows import Rows
from ..widgets.themed import Pane
from .view import View


class HistoryView(View):
    TITLE, PURPOSE = "History", "Every round, with a jump back to any"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "jump", "go to this round"),
        Binding("u", "screen.undo", "undo"),
        Binding("r", "screen.redo", "redo"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._table, self._pane = (
            Rows("Rounds, in the order in which you saw them", "rounds", "There is no round yet."),
            Pane("Its plans", "round-plans"),
        )
        self._now: Visit | None = None

    def compose(self) -> ComposeResult:
        yield from (self._table, self._pane)

    def advice(self) -> str:
        return "Enter goes on from the highlighted round; none is lost."

    def show(self) -> None:
        visits, now = self.session.explorer.visits, self.session.now
        cursor, self._now = visits.index(now) if now and now is not self._now else None, now
        lines = [
            Text(f"{len(each.search.rounds):>5}  {'on show' * (each is now):7}  {self._origin(each)}")
            for each in visits
        ]
        header = Text("round           came from".ljust(max((line.cell_len for line in lines), default=0)))
        self._table.show([header], len(lines), lines.__getitem__, cursor)
        self._show_plans()

    def action_jump(self) -> None:
        if visits := self.session.explorer.visits:
            if (visit := visits[self._table.cursor]) is not self.session.now:
                self.session.go(partial(self.session.explorer.jump, visit))
            self.workspace.action_view("s")

    def on_rows_moved(self, _: Rows.Moved) -> None:
        self._show_plans()

    def on_rows_clicked(self, click: Rows.Clicked) -> None:
        if click.twice:
            self.action_jump()

    def _origin(self, visit: Visit) -> str:
        if len(visit.search.rounds) == 1:
            return "the whole front"
        before = visit.search.rounds[-2]
        if before.aim is not None:
            return f"a target in round {len(visit.search.rounds) - 1}"
        options = wording.in_words([str(before.shown.index(plan) + 1) for plan in before.preferred])
        causes = [f"your marks on {options}"] * bool(options) + ["limits that you set"] * bool(before.typed)
        return f"{' and '.join(causes)} in round {len(visit.search.rounds) - 1}"

    def _show_plans(self) -> None:
        if not (visits := self.session.explorer.visits):
            self._pane.show("The plans of the highlighted round will be listed here.")
            return
        visit = visits[self._table.cursor]
        names = {
            plan: f"{number}{' liked' * (plan in visit.liked)}" for number, plan in enumerate(visit.shown, start=1)
        }
        listing = plans_listing("round", "", self.problem, names)
        limits = f"Within: {wording.levels(self.problem, visit.search.rounds[-1].limits)}"
        self._pane.show_blocks(
            [limits, replace(listing, header=["option", *listing.header[1:]])], f"Round {len(visit.search.rounds)}"
        )
