"""How it works, and all the keys."""

import re
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from .base import Dialog

# Keys stand in angle brackets.
_HELP = """\
No plan is the best at everything. Each round shows a few that cannot improve in one objective without losing in \
another. Say what you like, and the next round looks closer. All is saved as you go.

[b]Steer the search[/]
<space>  like the highlighted plan; so do <1> to <5>, and a click on ☐
<n>      next round, around the plans that you like
<l>      limits: the worst values that you accept
<t>      targets: the values that you hope for
<i>      from this plan, improve one objective and let another go
<u r>    undo and redo a round         <esc>  stop the solving
<c>      choose this plan; then stress-test it and write the report

[b]Look around[/]
<s> Search   <f> Front   <p> Plan   <m> Compare   <w> What if   <h> History
<x>      add the highlighted plan to Compare
<a z g>  other axes; zoom; the next chart on a narrow terminal
<tab>    move between panes, to scroll them
<ctrl+p> all commands   <d> light or dark   <o> another case   <q> quit

[b]Read the screen[/]
A longer bar is better, and ↑ or ↓ says whether more or less is.
★ is your favourite: the first plan that you mark. It stays on show.
A [i]draft[/] can be carried out, but a better plan may replace it in a moment. If that moves your mark, you are told.
[i]Proven[/] means that no plan beats it in every way.
Plans with the same [i]network[/] letter open the same sites.
In the plot, numbers are this round's plans, with * if you like them, and dots are others. The ruled, tinted corner \
is within your limits."""


class HelpDialog(Dialog[None]):
    AUTO_FOCUS = "VerticalScroll"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,q,enter", "dismiss", "Close")]

    def compose(self) -> ComposeResult:
        with self.frame("Help", "↓ scrolls · esc closes"), VerticalScroll():
            yield Static(re.sub("<(.*?)>", r"[b $text-primary]\1[/]", _HELP))
