"""The small windows over the search: help, limits, and the confirmation of a choice."""

import math
from typing import ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Input, Label, Static

from mode_engine.core.arrays import Floats
from mode_engine.core.errors import InputError
from mode_engine.core.problem import Problem
from mode_engine.modeling.schema import parse_number

Answer = TypeVar("Answer")

_HELP = """\
No plan is the best at everything. Each round shows a few efficient plans: none can improve in one \
objective without losing in another. Mark those you like, and the next round looks closer around them.

[b]↑ ↓[/]      highlight a plan and see its details; [b]tab[/] to scroll them
[b]space[/]    like or unlike it; [b]1[/] to [b]5[/] do so by number
[b]n[/]        next round, around the plans you like
[b]l[/]        type the worst values that you accept
[b]u[/]        undo: back a round, or cancel the one being solved
[b]z[/]        zoom the plot out to all plans found, and back
[b]c[/]        choose the highlighted plan and finish
[b]q[/]        quit without choosing

★ is your favourite: the first plan that you mark. It stays on show.
A longer bar is better. [i]Proven[/] means that the solver has shown the plan to be efficient."""


class Dialog(ModalScreen[Answer]):
    """Escape closes it with no answer."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Close")]

    def frame(self, title: str, keys: str) -> VerticalScroll:
        frame = VerticalScroll()
        frame.border_title, frame.border_subtitle = title, keys
        return frame


class HelpDialog(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,q,enter", "dismiss", "Close")]

    def compose(self) -> ComposeResult:
        with self.frame("Help", "esc closes"):
            yield Static(_HELP, classes="text")


class ChooseDialog(Dialog[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,y", "confirm", "Choose")]

    def __init__(self, number: int, summary: str) -> None:
        super().__init__()
        self._number, self._summary = number, summary

    def compose(self) -> ComposeResult:
        with self.frame(f"Choose plan {self._number} and finish?", "enter chooses · esc goes back"):
            yield Static(Text(self._summary), classes="text")

    def action_confirm(self) -> None:
        self.dismiss(True)


class LimitsDialog(Dialog[dict[int, float]]):
    """Answers with the levels that the planner changed, as costs. An emptied field lifts its level."""

    AUTO_FOCUS = "Input"

    def __init__(self, problem: Problem, levels: Floats) -> None:
        super().__init__()
        self._objectives = problem.objectives
        self._offered = [f"{value:.8g}" if math.isfinite(value) else "" for value in problem.values(levels).values()]

    def compose(self) -> ComposeResult:
        with self.frame("Your limits", "tab moves · enter searches · esc goes back"):
            yield Static("The next round shows only plans within these. Empty means no limit.", classes="text")
            for objective, text in zip(self._objectives, self._offered, strict=True):
                unit = f" ({objective.unit})" if objective.unit else ""
                yield Label(Text(f"{objective.name}{unit}, at {'least' if objective.sense == 'max' else 'most'}"))
                yield Input(text, placeholder="no limit")
            yield Static(id="fault")

    def on_input_submitted(self) -> None:
        typed = {}
        for index, (objective, field) in enumerate(zip(self._objectives, self.query(Input), strict=True)):
            text = field.value.strip()
            # An untouched level stays exact: rounded, it could cut off a liked plan.
            if text == self._offered[index]:
                continue
            try:
                typed[index] = objective.to_cost(parse_number(text)) if text else math.inf
            except InputError as error:
                self.query_one("#fault", Static).update(Text(f"{objective.name}: {error}"))
                field.focus()
                return
        self.dismiss(typed)
