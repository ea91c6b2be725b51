"""The Textual application."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from mode_engine.core.errors import ModeError
from mode_engine.methods.players import Decision

from .explorer import Explorer
from .screens.search import SearchScreen


class ModeApp(App[Decision | ModeError]):
    """Returns the planner's decision, or why there is no plan, or None if they quit."""

    TITLE = "MODE"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", "Quit", show=False, priority=True)]

    def __init__(self, explorer: Explorer, case_title: str, warnings: Sequence[str]) -> None:
        super().__init__()
        self._search_screen = SearchScreen(explorer, case_title, warnings)

    def get_default_screen(self) -> SearchScreen:
        return self._search_screen
