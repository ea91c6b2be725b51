"""Two to four plans side by side."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from mode_engine.analysis import wording
from mode_engine.analysis.plans import side_by_side
from mode_engine.core.solution import Solution

from ..rendering import broken_at_underscores, new_table
from ..session.session import MOST_COMPARED, Session
from ..widgets.themed import Pane, palette_of
from .view import View

_MOST_ROWS = 60


class CompareView(View):
    TITLE, PURPOSE = "Compare", "Two to four plans side by side"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("g", "narrow", "differences only", tooltip="Hide what the plans share, or show it again"),
        Binding("backspace", "clear", "clear", tooltip="Take all plans out of the comparison"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pane, self._differences_only = Pane("Side by side; ≠ marks what differs", "comparison"), False

    def compose(self) -> ComposeResult:
        yield self._pane

    def on_resize(self) -> None:
        self.show()

    def advice(self) -> str:
        picked = "the plans that you picked" if len(self.session.compared) > 1 else "plans of this round"
        return f"These are {picked}. Elsewhere, x picks a plan."

    def plans(self) -> list[Solution]:
        """Those picked. Too few are made up with the marked ones, the highlighted one and the round's."""
        session, now = self.session, self.session.now
        plans = list(session.compared)
        for more in (
            now.liked if now else [],
            [session.current] if plans or (now and now.liked) else [],
            now.shown if now else session.known.plans,
        ):
            plans = list(dict.fromkeys([*plans, *filter(None, more)])) if len(plans) < 2 else plans
        return plans[:MOST_COMPARED]

    def show(self) -> None:
        plans, colour = self.plans(), palette_of(self).series[1]
        if len(plans) < 2:
            self._pane.show("There are not yet two plans to compare.")
            return
        table, is_crowded = new_table(), len(plans) == MOST_COMPARED and self.screen.has_class("-narrow")
        table.add_column(no_wrap=True, min_width=1)
        table.add_column(overflow="fold")
        for plan in plans:
            standing = "draft" if self.session.is_passing(plan) else wording.standing(plan)
            table.add_column(Text(f"{self.session.name_of(plan)}\n{standing}"), justify="right", overflow="fold")
        for title, rows in side_by_side(self.problem, plans).items():
            rows = [(name, cells) for name, cells in rows if len(set(cells)) > 1 or not self._differences_only]
            if rows:
                table.add_row("", Text(title, "bold"))
            for name, cells in rows[:_MOST_ROWS]:
                marked = (Text(cell, colour * (cell != cells[0])) for cell in cells)
                label = broken_at_underscores(name) if is_crowded else name
                table.add_row(Text("≠" * (len(set(cells)) > 1), colour), Text(label), *marked)
            if len(rows) > _MOST_ROWS:
                table.add_row("", f"and {len(rows) - _MOST_ROWS} more")
        self._pane.show(table)

    def action_narrow(self) -> None:
        self._differences_only = not self._differences_only
        self.show()

    def action_clear(self) -> None:
        self.session.compared = []
        self.workspace.say("")
