"""A row of tabs, and a deck of panes that turns into tabs on a narrow terminal."""

from collections.abc import Callable, Mapping

from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.content import Content
from textual.events import Click
from textual.widget import Widget
from textual.widgets import Static


class TabStrip(Static):
    """One row high. A key of one letter is underlined in its title."""

    def __init__(self, titles: Mapping[str, str], picked: Callable[[str], None], id: str | None = None) -> None:
        super().__init__(id=id)
        self._titles, self._picked = titles, picked

    def choose(self, chosen: str) -> None:
        tabs = []
        for key, title in self._titles.items():
            tab = Content(f" {title} ").stylize("bold reverse $text-primary" if key == chosen else "$text-muted")
            at = tab.plain.lower().find(key) if len(key) == 1 else -1
            tabs.append(tab.stylize("underline", at, at + 1) if at >= 0 else tab)
        self.update(Content("").join(tabs))

    def on_click(self, click: Click) -> None:
        left = click.x - self.gutter.left
        for key, title in self._titles.items():
            if 0 <= left < len(title) + 2:
                self._picked(key)
            left -= len(title) + 2


class Deck(Vertical):
    def __init__(self, panes: Mapping[str, Widget], id: str) -> None:
        super().__init__(id=id)
        self._panes, self.shown = panes, next(iter(panes))
        self._strip = TabStrip({title: title for title in panes}, self.show)

    def compose(self) -> ComposeResult:
        self._strip.set_class(len(self._panes) < 2, "-idle")
        yield self._strip
        yield Container(*self._panes.values())

    def on_mount(self) -> None:
        self.show(self.shown)

    def show(self, chosen: str) -> None:
        had_focus, self.shown = self.has_focus_within, chosen
        self._strip.choose(chosen)
        for title, pane in self._panes.items():
            pane.set_class(title != chosen, "-behind")
        if had_focus:
            self.focus_pane()

    def turn(self, step: int = 1) -> None:
        titles = list(self._panes)
        self.show(titles[(titles.index(self.shown) + step) % len(titles)])

    def focus_pane(self) -> None:
        pane = self._panes[self.shown]
        if target := next((each for each in [pane, *reversed(list(pane.query(Widget)))] if each.can_focus), None):
            self.screen.set_focus(target)
