"""A table that makes only the rows in view. Textual's own measures every cell, which takes seconds for a long front."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.events import Click
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip


class Rows(ScrollView, can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--header", "rows--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "page(-1000000)", show=False),
        Binding("end", "page(1000000)", show=False),
    ]

    @dataclass
    class Moved(Message):
        """By the planner."""

        row: int

    @dataclass
    class Clicked(Message):
        row: int
        column: int
        twice: bool

    class Resized(Message):
        pass

    def __init__(self, title: str, id: str, empty: str = "") -> None:
        super().__init__(id=id, classes="pane")
        self.border_title, self.empty = title, empty
        self.cursor = self.count = 0
        self._header: Sequence[Text] = ()
        self.line_at: Callable[[int], Text] = lambda row: Text()

    @property
    def room(self) -> int:
        """For a line, beside the cursor and a scrollbar."""
        return max(self.size.width - 2, 20)

    def show(
        self, header: Sequence[Text], count: int, line_at: Callable[[int], Text], cursor: int | None = None
    ) -> None:
        self._header, self.count, self.line_at = header if count else (), count, line_at
        width = max((line.cell_len + 1 for line in self._header), default=0)
        self.virtual_size = Size(width, count + len(self._header))
        self.point_at(self.cursor if cursor is None else cursor, follow=cursor not in (None, self.cursor))

    def point_at(self, row: int, follow: bool = True) -> None:
        self.cursor = max(0, min(row, self.count - 1))
        if follow and self.size.height:
            first = min(max(int(self.scroll_y), self.cursor + 1 - self._page), self.cursor)
            self.scroll_to(y=first, animate=False, immediate=True, force=True)
        self.refresh()

    def render_line(self, y: int) -> Strip:
        row, style = y - len(self._header) + int(self.scroll_y), self.rich_style
        if y < len(self._header):
            line, style = (
                Text(" ") + self._header[y],
                style + self.get_component_rich_style("rows--header", partial=True),
            )
        elif row >= self.count:
            line = Text(f" {self.empty}" * (y == 0))
        elif row == self.cursor:
            line, style = Text(f"▸{self.line_at(row).plain}"), self.get_component_rich_style("rows--cursor")
        else:
            line = Text(" ") + self.line_at(row)
        left = int(self.scroll_x)
        strip = Strip(list(line.render(self.app.console))).apply_style(style)
        return strip.crop_extend(left, left + self.size.width, style)

    def action_move(self, step: int) -> None:
        if self.count:
            self.point_at(self.cursor + step)
            self.post_message(self.Moved(self.cursor))

    def action_page(self, step: int) -> None:
        self.action_move(step * self._page)

    def on_click(self, click: Click) -> None:
        offset = click.get_content_offset(self)
        if (
            offset
            and offset.y >= len(self._header)
            and (row := offset.y - len(self._header) + int(self.scroll_y)) < self.count
        ):
            self.action_move(row - self.cursor)
            self.post_message(self.Clicked(row, offset.x + int(self.scroll_x), click.chain > 1))

    def on_resize(self) -> None:
        self.post_message(self.Resized())

    @property
    def _page(self) -> int:
        return max(self.scrollable_content_region.height - len(self._header), 1)
