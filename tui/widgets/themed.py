"""Rich renderables in the colours of the app's theme."""

from collections.abc import Sequence

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.color import Color
from textual.containers import VerticalScroll
from textual.dom import DOMNode
from textual.widgets import Static

from mode_engine.analysis.blocks import Block

from ..rendering import Palette, Rendered

_MOST_ROWS = 200


def palette_of(node: DOMNode) -> Palette:
    variables = node.app.theme_variables
    back, fore = (Color.parse(variables[name]) for name in ("background", "foreground"))
    series = [
        Color.parse(variables[f"text-{name}"]).hex6 for name in ("primary", "warning", "success", "error", "secondary")
    ]
    return Palette(
        series, back.blend(fore, 0.62).hex6, f"on {back.blend(Color.parse(variables['primary']), 0.13).hex6}"
    )


class Pane(VerticalScroll):
    """A frame around text that scrolls."""

    def __init__(self, title: str, id: str) -> None:
        super().__init__(id=id, classes="pane")
        self.border_title = title

    def compose(self) -> ComposeResult:
        yield Static()

    def show(self, content: RenderableType, title: str | None = None) -> None:
        self.query_one(Static).update(Text(content) if isinstance(content, str) else content)
        if title:
            self.border_title = Text(title)

    def show_blocks(self, blocks: Sequence[Block], title: str | None = None, chart_height: int = 14) -> None:
        self.show(Rendered(blocks, palette_of(self), _MOST_ROWS, chart_height), title)
