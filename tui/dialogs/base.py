"""What the dialogs share."""

from collections.abc import Iterable
from typing import ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Input, Label, Static

from mode_engine.core.errors import InputError

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer]):
    """Escape closes it with no answer."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Close")]

    def frame(self, title: str, keys: str) -> Vertical:
        frame = Vertical(classes="frame")
        frame.border_title, frame.border_subtitle = Text(title), keys
        return frame


class Form(Dialog[Answer]):
    """Enter in a field, or its button, gives the answer. A fault is shown under the fields, which keep their text."""

    AUTO_FOCUS = "Input, Select, RadioSet"

    def __init__(self, title: str, intro: str, verb: str) -> None:
        super().__init__()
        self._title, self._intro, self._verb = title, intro, verb

    def fields(self) -> Iterable[Widget]:
        raise NotImplementedError

    def answer(self) -> Answer:
        """Raises InputError."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with self.frame(self._title, "tab moves · esc goes back"):
            with VerticalScroll(can_focus=False):
                yield Static(Text(self._intro), classes="text")
                yield from self.fields()
            yield Static(id="fault")
            with Horizontal(classes="buttons"):
                yield Button(self._verb, "primary", id="submit", compact=True)
                yield Button("Back", id="back", compact=True)

    def on_button_pressed(self, pressed: Button.Pressed) -> None:
        self.submit() if pressed.button.id == "submit" else self.dismiss(None)

    def on_input_submitted(self) -> None:
        self.submit()

    def submit(self) -> None:
        try:
            self.dismiss(self.answer())
        except InputError as error:
            self.query_one("#fault", Static).update(Text(str(error)))


def field(label: str, widget: Widget, hint: str = "") -> Horizontal:
    hints = [Label(Text(hint), classes="hint")] if hint else []
    return Horizontal(Label(Text(label), classes="name"), widget, *hints, classes="field")


def entry(value: str = "", placeholder: str = "", id: str | None = None) -> Input:
    return Input(value, placeholder, compact=True, id=id)
