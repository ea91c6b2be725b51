"""Force a site open or closed, or scale a parameter, and see the new front over the old."""

from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from mode_engine.analysis.blocks import Document

from ..dialogs.questions import WhatIfDialog
from ..session.experiments import WhatIf, what_if, what_if_blocks
from ..session.session import WHAT_IF, Session
from ..widgets.plots import next_axes
from ..widgets.themed import Pane
from .view import View

_INVITATION = """
What if a site had to open, or to close? What if demand grew by a fifth?

Press n to ask. The new front is drawn over the one that you know.
Your search and your data stay as they are."""
_ROWS_BESIDE_THE_CHART = 10


class WhatIfView(View):
    TITLE, PURPOSE, WORK = "What if", "Force a site or scale a parameter, and see the new front", WHAT_IF
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "ask", "ask", tooltip="Force a site open or closed, or scale a parameter"),
        Binding("a", "axes", "axes", tooltip="Plot another pair of objectives"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pane, self._axes = Pane("What if", "what-if"), (0, 1)
        self._question: WhatIf | None = None
        self.answer: Document | None = None

    def compose(self) -> ComposeResult:
        yield self._pane

    def advice(self) -> str:
        return "Press n to ask another question." if self.answer else ""

    def show(self) -> None:
        if not self._question:
            self._pane.show(_INVITATION)
            return
        title = f"What if {self._question.words}?"
        if self.answer:
            blocks = what_if_blocks(self.problem, self.session.known.settled, self.answer, self._axes)
            height = max(10, min(26, self.size.height - _ROWS_BESIDE_THE_CHART - len(self.problem.objectives)))
            self._pane.show_blocks(blocks, title, height)
        else:
            self._pane.show("\nThe new front is being traced. Escape stops that.", title)

    def on_resize(self) -> None:
        self.show()

    def action_ask(self) -> None:
        self.app.push_screen(WhatIfDialog(self.session.job.case, self.problem, self.session.current), self._start)

    def action_axes(self) -> None:
        self._axes = next_axes(self.problem, self._axes)
        self.show()

    def _start(self, question: WhatIf | None) -> None:
        if question:
            self._question, self.answer = question, None
            self.session.start(WHAT_IF, "Tracing the new front", partial(what_if, question=question), self._answered)

    def _answered(self, step: Document) -> None:
        self.answer = step
        self.workspace.say("")
