"""The start: resume a study, pick a bundled case, or open a file."""

import time
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Footer, OptionList, Static
from textual.widgets.option_list import Option

from ..dialogs.files import OpenDialog
from ..dialogs.help import HelpDialog
from ..session.background import in_background
from ..session.opening import recent_studies
from .base import ModeScreen

_WELCOME = """\
[b $text-primary]MODE[/]  [i]decide between goals that conflict[/]
It shows you a few good plans. You mark those you like, it looks closer around them, and you choose one."""


class StartScreen(ModeScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "browse", "open a file"),
        Binding("question_mark", "help", "help"),
        Binding("q", "app.quit", "quit"),
    ]

    def compose(self) -> ComposeResult:
        with Vertical(id="start"):
            yield Static(_WELCOME, id="welcome")
            yield OptionList(Option("Reading the bundled cases…", disabled=True), classes="pane")
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._cases: list[str | None] = []
        self.query_one(OptionList).border_title = "Where do you want to begin?"
        in_background(_bundled, self.mode.post, self._offer, lambda error: self._offer([]))

    def on_option_list_option_selected(self, selected: OptionList.OptionSelected) -> None:
        if case := self._cases[selected.option_index]:
            self.mode.open_case(case)
        else:
            self.action_browse()

    def action_browse(self) -> None:
        self.app.push_screen(OpenDialog(), lambda path: self.mode.open_case(path) if path else None)

    def action_help(self) -> None:
        self.app.push_screen(HelpDialog())

    def _offer(self, bundled: list[tuple[str, str]]) -> None:
        if not self.is_attached:
            return
        recent = [
            (str(path), path.stem, time.strftime("saved %d %b %Y, %H:%M", time.localtime(path.stat().st_mtime)))
            for path in recent_studies()
        ]
        sections = {
            "Go on with a study": recent,
            "Try a bundled case": [(name, name, summary) for name, summary in bundled],
            "Use your own data": [("", "open a file…", "a workbook, a folder of tables, a model or a study")],
        }
        options = self.query_one(OptionList).clear_options()
        for title, entries in ((title, entries) for title, entries in sections.items() if entries):
            options.add_option(Option(Text("\n" * bool(self._cases) + title, "bold"), disabled=True))
            self._cases += [None, *(case for case, _, _ in entries)]
            width = min(36, max(len(name) for _, name, _ in entries))
            for _, name, line in entries:
                row = Table.grid(padding=(0, 2))
                row.add_column(width=width + 2, overflow="fold")
                row.add_row(Text(f"  {name}"), Text(line))
                options.add_option(Option(row))
        options.highlighted = 1


def _bundled() -> list[tuple[str, str]]:
    from mode_engine.files.cases import list_cases

    return [(str(case["name"]), str(case["summary"])) for case in list_cases()]
