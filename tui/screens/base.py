"""What the screens share."""

from typing import TYPE_CHECKING, cast

from textual.screen import Screen

if TYPE_CHECKING:
    from ..app import ModeApp


class ModeScreen(Screen[None]):
    @property
    def mode(self) -> "ModeApp":
        return cast("ModeApp", self.app)
