"""Between the start and the workspace: a case is read, its settings are chosen, and its faults are shown."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Footer, Static

from mode_engine.core.errors import InputError, ModeError

from ..session.background import in_background
from ..session.opening import Opened, Opening
from .base import ModeScreen

if TYPE_CHECKING:
    from mode_engine.modeling.case import Case


class OpeningScreen(ModeScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "reload", "reload"),
        Binding("o,escape", "leave", "another case"),
        Binding("q", "app.quit", "quit"),
    ]

    def __init__(self, opening: Opening, asks_settings: bool = False, fault: ModeError | None = None) -> None:
        super().__init__()
        self._opening, self._asks_settings, self._fault = opening, asks_settings, fault

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="pane"):
            yield Static(id="progress-or-faults")
        yield Footer(compact=True)

    def on_mount(self) -> None:
        if self._fault:
            self._failed(self._fault)
        else:
            self._show(self._opening.case, "Reading the data, and building the model…")
            self.call_after_refresh(self.action_reload)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._fault) or action not in ("reload", "leave")

    def action_reload(self) -> None:
        self._fault = None
        self._show(self._opening.case, "Reading the data, and building the model…")
        if self._asks_settings:
            in_background(self._opening.load, self.mode.post, self._ask_settings, self._failed)
        else:
            self._open(self._opening)

    def action_leave(self) -> None:
        self.mode.leave()

    def _ask_settings(self, case: "Case") -> None:
        from ..dialogs.settings import SettingsDialog

        def chosen(sets: list[str] | None) -> None:
            if sets is None:
                self.mode.leave()
            else:
                self._open(replace(self._opening, common=replace(self._opening.common, sets=sets)))

        if case.study or not case.model.settings:
            chosen([])
        else:
            self.app.push_screen(SettingsDialog(case), chosen)

    def _open(self, opening: Opening) -> None:
        def work() -> Opened:
            opened = opening.open()
            import_module(".workspace", __package__)
            return opened

        in_background(work, self.mode.post, partial(self.mode.enter, opening), self._failed)

    def _failed(self, error: ModeError) -> None:
        self._fault = self.mode.fault = error
        title = "cannot be opened" if isinstance(error, InputError) else "has no plan"
        self._show(f"{self._opening.case} {title}", f"{error}\n\nMend the data, save them, and press r.")

    def _show(self, title: str, text: str) -> None:
        self.query_one(VerticalScroll).border_title = Text(title)
        self.query_one("#progress-or-faults", Static).update(Text(text))
        self.refresh_bindings()
