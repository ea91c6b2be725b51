"""Records the decision with a note; then stress-tests it, and writes the report."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Button, Input, Static

from mode_engine.analysis import wording
from mode_engine.analysis.blocks import Block
from mode_engine.core.errors import ModeError
from mode_engine.core.solution import Solution

from ..session.experiments import stress_test
from ..session.session import REPORT, STRESS, Session
from ..session.tasks import Task
from ..widgets.themed import Pane
from .base import Dialog, Form, entry, field

_TICK_SECONDS = 0.3


def _summary(session: Session, plan: Solution) -> list[str]:
    problem = session.problem
    sites = map(": ".join, wording.open_sites(problem, plan) or wording.key_figures(problem, plan))
    proof = (
        "It is proven: no plan beats it in every way."
        if plan.certain
        else "It is not proven: a plan that beats it may exist."
    )
    return [*wording.values(problem, plan), *sites, proof]


class ChooseDialog(Form[str]):
    """Answers with the note."""

    def __init__(self, session: Session, plan: Solution) -> None:
        super().__init__(f"Make {session.name_of(plan)} your decision?", "\n".join(_summary(session, plan)), "Choose")

    def fields(self) -> Iterator[Widget]:
        yield field("A note, for the report", entry(placeholder="why this one (optional)", id="note"))

    def answer(self) -> str:
        return self.query_one(Input).value.strip()


class DecisionDialog(Dialog[None]):
    AUTO_FOCUS = "#finish"

    def __init__(self, session: Session, plan: Solution) -> None:
        super().__init__()
        self._session, self._plan, self._pane = session, plan, Pane("", "decision")

    def compose(self) -> ComposeResult:
        name = re.sub(r"\W+", "-", self._session.job.case.name).strip("-")
        saved = "NOT saved" if self._session.study.failure else "saved"
        with self.frame(
            f"Your decision is plan {self._session.known.id_of(self._plan)}, and is {saved}",
            "tab moves · esc goes back",
        ):
            yield self._pane
            yield Static(id="outcome")
            yield field("The report's file", entry(f"{name}-report.html", id="path"), ".html or .xlsx")
            with Horizontal(classes="buttons"):
                yield Button("Stress-test it", id="stress", compact=True)
                yield Button("Write the report", id="report", compact=True)
                yield Button("Finish", "primary", id="finish", compact=True)
                yield Button("Go on exploring", id="back", compact=True)

    def on_mount(self) -> None:
        self._pane.show_blocks(_summary(self._session, self._plan))
        self.set_interval(_TICK_SECONDS, self._show_progress)

    def on_input_submitted(self) -> None:
        self._start_report()

    def on_button_pressed(self, pressed: Button.Pressed) -> None:
        actions: dict[str, Callable[[], object]] = {
            "stress": self._start_stress,
            "report": self._start_report,
            "finish": self.app.exit,
            "back": self.dismiss,
        }
        actions[pressed.button.id or ""]()

    async def action_dismiss(self, result: None = None) -> None:
        if STRESS in self._session.tasks.running:
            self._session.cancel(STRESS)
        else:
            await super().action_dismiss(result)

    def _start_stress(self) -> None:
        session = self._session
        work = partial(
            stress_test, study=session.study.path, number=session.known.id_of(self._plan) or 0, plan=self._plan
        )
        session.start(STRESS, "Drawing", work, self._stressed, self._failed)

    def _stressed(self, blocks: list[Block]) -> None:
        if self.is_attached:
            self._pane.show_blocks(blocks)
            self._say("The stress test is done, and the report will have it.")

    def _start_report(self) -> None:
        path = Path(self.query_one(Input).value.strip()).expanduser()

        def work(task: Task) -> str:
            from mode_engine.files.report.writing import write_report

            write_report(self._session.study.path, path, None, overwrite=False)
            return f"Wrote {path.resolve()}."

        self._session.start(REPORT, "Writing the report", work, self._say, self._failed)

    def _failed(self, error: ModeError) -> None:
        self._say(str(error).replace(", or add --overwrite to replace it", ""))

    def _show_progress(self) -> None:
        if task := self._session.tasks.running.get(STRESS):
            self._say(
                f"Drawing: {task.answered / max(task.asked, 1):.0%} done. Escape stops it, and keeps the draws so far."
            )

    def _say(self, message: str) -> None:
        if self.is_attached:
            self.query_one("#outcome", Static).update(Text(message))
