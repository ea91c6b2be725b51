"""An open case: its tabs, the keys that hold in all of them, and the line that says what is going on."""

from collections.abc import Iterator
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult, SystemCommand
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import ContentSwitcher, Footer, Static

from mode_engine.analysis import wording
from mode_engine.api.job import Job
from mode_engine.core.errors import ModeError
from mode_engine.methods.rltp import Settings

from ..dialogs.decision import ChooseDialog, DecisionDialog
from ..dialogs.help import HelpDialog
from ..session.session import FILLING, ROUND, Session
from ..views.compare import CompareView
from ..views.front import FrontView
from ..views.history import HistoryView
from ..views.plan import PlanView
from ..views.search import SearchView
from ..views.view import View
from ..views.what_if import WhatIfView
from ..widgets.tabs import TabStrip
from .base import ModeScreen

_TICK_SECONDS = 0.2
_BAR_CELLS = 5
_VIEWS: dict[str, type[View]] = {
    "s": SearchView,
    "f": FrontView,
    "p": PlanView,
    "m": CompareView,
    "w": WhatIfView,
    "h": HistoryView,
}


class WorkspaceScreen(ModeScreen):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"view('{key}')", view.TITLE, show=False, tooltip=view.PURPOSE) for key, view in _VIEWS.items()),
        Binding("escape", "cancel", "stop", show=False, tooltip="Stop the solving that is under way"),
        Binding("c", "choose", "choose", tooltip="Make the highlighted plan your decision"),
        Binding(
            "x",
            "compare",
            "add to the comparison",
            show=False,
            tooltip="Add the highlighted plan to the comparison, or take it out",
        ),
        Binding("u", "undo", "undo", show=False, tooltip="Go back a round"),
        Binding("r", "redo", "redo", show=False, tooltip="Go forward again"),
        Binding("o", "leave", "open another case", show=False, tooltip="This one is saved"),
        Binding("question_mark", "help", "help", tooltip="How it works, and all the keys"),
        Binding("q", "app.quit", "quit"),
    ]

    def __init__(self, job: Job, settings: Settings) -> None:
        super().__init__()
        self.session = Session(job, settings, self.mode.post, self)
        self.views = {key: view(self.session) for key, view in _VIEWS.items()}
        self.view, self.message = self.views["s"], ""

    def compose(self) -> ComposeResult:
        with Horizontal(id="top"):
            yield Static(Text(wording.case_title(self.session.job.case)), id="case")
            yield TabStrip({key: view.TITLE for key, view in _VIEWS.items()}, self.action_view, id="tabs")
            yield Static(id="round")
        yield Static(id="warnings")
        yield ContentSwitcher(*self.views.values(), initial=self.view.id)
        with Horizontal(id="bottom"):
            yield Static(id="status")
            yield Static(id="progress")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self.set_interval(_TICK_SECONDS, self._tick)
        self.app.theme_changed_signal.subscribe(self, lambda _: self.call_after_refresh(self.changed))
        self.session.begin()
        self.action_view("s")

    def changed(self) -> None:
        session = self.session
        if self.mode.workspace is not self:
            return
        saved = "NOT SAVED" if session.study.failure else "drafts" if session.now and session.now.drafted else "saved"
        self.query_one("#round", Static).update(
            f"round {len(session.now.search.rounds)} · {saved}" if session.now else ""
        )
        warnings = dict.fromkeys(filter(None, [*session.job.warnings, session.study.failure]))
        self.query_one("#warnings", Static).update(Text("\n".join(f"Warning: {each}" for each in warnings)))
        self.query_one("#warnings").display = bool(warnings)
        self.view.show()
        self.query_one("#status", Static).update(Text(self.message or self.view.advice()))
        self._show_progress()

    def say(self, message: str, urgent: bool = False) -> None:
        self.message = message
        self.query_one("#status").set_class(urgent, "-urgent")
        self.changed()

    def has_no_plan(self, error: ModeError) -> None:
        self.mode.leave(error)

    def commands(self) -> Iterator[SystemCommand]:
        """For the palette: every key of every tab."""
        owners = [(None, self.BINDINGS), *((key, view.BINDINGS) for key, view in self.views.items())]
        for key, bindings in owners:
            for binding in (each for each in bindings if isinstance(each, Binding) and each.tooltip):
                title = f"{self.views[key].TITLE}: {binding.description}" if key else binding.description.capitalize()
                yield SystemCommand(
                    title,
                    f"{binding.tooltip} ({self.app.get_key_display(binding)})",
                    partial(self._run, key, binding.action),
                )

    def action_view(self, key: str) -> None:
        self.view = self.views[key]
        self.query_one(ContentSwitcher).current = self.view.id
        self.query_one("#tabs", TabStrip).choose(key)
        self.say("")
        self.view.take_focus()

    def action_cancel(self) -> None:
        self.session.cancel(self.view.WORK)

    def action_undo(self) -> None:
        solving = ROUND in self.session.tasks.running and bool(self.session.explorer.visits)
        if solving and self.session.now and self.session.now.drafted and len(self.session.explorer.visits) == 1:
            self.say("This is the first round: there is nothing to undo.")
        elif solving:
            self.session.go(lambda: True)
            self.say("Cancelled. Your marks are as they were.")
        else:
            undone = bool(self.session.now) and self.session.go(self.session.explorer.undo)
            self.say("" if undone else "This is the first round: there is nothing to undo.")

    def action_redo(self) -> None:
        redone = ROUND not in self.session.tasks.running and self.session.go(self.session.explorer.redo)
        self.say("" if redone else "There is nothing to redo.")

    def action_compare(self) -> None:
        if self.session.current:
            self.session.compare(self.session.current)

    def action_choose(self) -> None:
        session, plan = self.session, self.session.current
        if not plan:
            return
        if session.is_passing(plan):
            self.say("That is still a draft. Wait a moment, or press escape to stop the solving.")
            return

        def decided(note: str | None) -> None:
            if note is not None:
                session.choose(plan, note)
                self.app.push_screen(DecisionDialog(session, plan))

        self.app.push_screen(ChooseDialog(session, plan), decided)

    def action_leave(self) -> None:
        self.mode.leave()

    def action_help(self) -> None:
        self.app.push_screen(HelpDialog())

    async def _run(self, key: str | None, action: str) -> None:
        if key:
            self.action_view(key)
        await (self.view if key else self).run_action(action)

    def _tick(self) -> None:
        if self.mode.workspace is self:
            self.changed() if self.session.known.catch_up() else self._show_progress()

    def _show_progress(self) -> None:
        tasks = self.session.tasks.running
        task = tasks.get(self.view.WORK or "") or next(reversed(tasks.values()), None)
        text = ""
        if task and (task is tasks.get(FILLING) or not task.asked):
            text = f"{task.doing}…"
        elif task:
            filled = _BAR_CELLS * task.answered // task.asked
            text = f"{task.doing} {task.answered} of {task.asked} {'▰' * filled}{'▱' * (_BAR_CELLS - filled)}"
        if (progress := self.query_one("#progress", Static)).content != text:
            progress.update(text)
