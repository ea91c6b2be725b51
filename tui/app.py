"""The Textual application: it starts, opens a case, and closes it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from mode_engine.core.errors import ModeError

from .screens.opening import OpeningScreen
from .screens.start import StartScreen
from .session.opening import Opened, Opening

if TYPE_CHECKING:
    from mode_engine.files.results import Findings

    from .screens.workspace import WorkspaceScreen


class ModeApp(App[None]):
    """`fault` is what kept the last case from opening, if the planner has left it at that."""

    TITLE = "MODE"
    CSS_PATH = "app.tcss"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", "Quit", show=False, priority=True),
        Binding("d", "toggle_dark", "Light or dark", show=False),
    ]

    def __init__(self, opening: Opening) -> None:
        super().__init__()
        self._opening = opening
        self._opened: Opened | None = None
        self.workspace: WorkspaceScreen | None = None
        self.fault: ModeError | None = None

    def on_mount(self) -> None:
        self.theme = "textual-dark"
        self.push_screen(OpeningScreen(self._opening) if self._opening.case else StartScreen())

    def open_case(self, case: str) -> None:
        """One that was picked on screen: the options that named another case's figures do not hold for it."""
        common = replace(
            self._opening.common,
            sets=None,
            scales=None,
            requires=None,
            fixes=None,
            objectives=None,
            starts=None,
            study=None,
        )
        self._opening = replace(self._opening, case=case, common=common)
        self.switch_screen(OpeningScreen(self._opening, asks_settings=True))

    def enter(self, opening: Opening, opened: Opened) -> None:
        from .screens.workspace import WorkspaceScreen

        self._opening, self._opened, self.fault = opening, opened, None
        self.workspace = WorkspaceScreen(opened.job, opened.settings)
        self.switch_screen(self.workspace)

    def leave(self, fault: ModeError | None = None) -> None:
        """For the start, or for the fault that the case has turned out to have."""
        self.close_case()
        self.fault = fault
        while len(self.screen_stack) > 2:
            self.pop_screen()
        self.switch_screen(OpeningScreen(self._opening, fault=fault) if fault else StartScreen())

    def close_case(self) -> tuple[Opened | None, "Findings | None"]:
        opened, workspace = self._opened, self.workspace
        self._opened = self.workspace = None
        try:
            return opened, workspace.session.close() if workspace else None
        finally:
            if opened:
                opened.close()

    def post(self, call: Callable[[], None]) -> None:
        """From any thread, and without waiting. Textual would still call it while it takes the screen down."""
        self.call_later(lambda: call() if self.is_running else None)

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        if self.workspace and screen is self.workspace:
            yield from self.workspace.commands()
        yield SystemCommand("Light or dark", "Switch the theme (d)", self.action_toggle_dark)
        yield SystemCommand("Quit", "Everything is saved (q)", self.exit)
