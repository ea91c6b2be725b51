"""What the workspace asks of each tab."""

from typing import TYPE_CHECKING, ClassVar, cast

from textual.containers import Container
from textual.widget import Widget

from ..session.session import Session
from ..widgets.rows import Rows

if TYPE_CHECKING:
    from ..screens.workspace import WorkspaceScreen


class View(Container):
    """`WORK` is the kind of task that it starts. A binding with a tooltip is also in the command palette."""

    TITLE: ClassVar[str]
    PURPOSE: ClassVar[str]
    WORK: ClassVar[str | None] = None

    def __init__(self, session: Session) -> None:
        super().__init__(id=type(self).__name__)
        self.session, self.problem = session, session.problem
        self.set_class(len(self.problem.objectives) > 2, "-many")

    @property
    def workspace(self) -> "WorkspaceScreen":
        return cast("WorkspaceScreen", self.screen)

    def show(self) -> None:
        """Brings it up to date with the session."""
        raise NotImplementedError

    def advice(self) -> str:
        """What to do next."""
        raise NotImplementedError

    def take_focus(self) -> None:
        self.screen.set_focus(next(each for each in self.query(Widget) if each.can_focus))

    def on_rows_resized(self, _: Rows.Resized) -> None:
        if self.workspace.view is self:
            self.show()
