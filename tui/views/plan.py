"""One plan in full: its sites, network, parts, scenarios and variables."""

from typing import ClassVar

import numpy as np
from rich.cells import set_cell_size
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Input

from mode_engine.analysis import plans as telling
from mode_engine.analysis import wording
from mode_engine.analysis.blocks import Block
from mode_engine.core import tolerances
from mode_engine.core.solution import Solution

from ..session.session import Session
from ..widgets.rows import Rows
from ..widgets.tabs import Deck
from ..widgets.themed import Pane
from .view import View

_VALUE_CELLS = 14


class PlanView(View):
    TITLE, PURPOSE = "Plan", "All about the highlighted plan"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("g,right", "turn(1)", "next pane", key_display="→", priority=False),
        Binding("left", "turn(-1)", show=False),
        Binding("slash", "filter", "filter variables", tooltip="Show only the variables with these words"),
        Binding("x", "screen.compare", "compare"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._overview, self._network, self._parts = (
            Pane("Overview", "overview"),
            Pane("Network", "network"),
            Pane("The parts of each objective", "parts"),
        )
        self._filter = Input(placeholder="/ filters by words, such as a site's name", compact=True, id="filter")
        self._variables = Rows("Variables", "variables", "No variable has those words.")
        panes = {
            "Overview": self._overview,
            "Network" if session.job.case.tables else "Limits": self._network,
            "Parts": self._parts,
        }
        self._deck = Deck({**panes, "Variables": Vertical(self._filter, self._variables)}, "plan-panes")
        self._plan: Solution | None = None

    def compose(self) -> ComposeResult:
        yield self._deck

    def take_focus(self) -> None:
        self._deck.focus_pane()

    def advice(self) -> str:
        return "This is the plan last highlighted in Search or Front."

    def show(self) -> None:
        session, problem, case = self.session, self.problem, self.session.job.case
        plan = self._plan = session.current or (session.now.shown[0] if session.now else None)
        session.current = plan
        if not plan:
            for pane in (self._overview, self._network, self._parts):
                pane.show("There is no plan yet.")
            return
        number = session.known.id_of(plan)
        name = ", ".join(dict.fromkeys([session.name_of(plan), *([f"plan {number}"] if number else [])]))
        standing = "draft" if session.is_passing(plan) else wording.standing(plan)
        overview: list[Block] = [
            *wording.values(problem, plan),
            telling.sites_listing(problem, plan),
            telling.figures_listing(problem, plan),
            telling.outcomes_listing(case, problem, plan),
        ]
        if not problem.sites:
            overview.append(telling.families_listing(problem, plan))
        self._overview.show_blocks(
            overview, f"{name.capitalize()} · {standing}{' · your decision' * (plan is session.chosen)}"
        )
        flows = telling.flows_of(case, problem, plan)
        self._network.show_blocks(
            [flows, telling.lanes_listing(flows)]
            if flows
            else [limits if (limits := telling.binding_listing(problem, plan)).rows else limits.title],
            "Network" if flows else "What holds it back",
        )
        self._parts.show_blocks(telling.parts_blocks(problem, plan) or telling.terms_blocks(problem, plan))
        self._show_variables()

    def action_turn(self, step: int) -> None:
        self._deck.turn(step)
        self._deck.focus_pane()

    def action_filter(self) -> None:
        self._deck.show("Variables")
        self.screen.set_focus(self._filter)

    def on_input_changed(self) -> None:
        self._variables.point_at(0)
        self._show_variables()

    def on_input_submitted(self) -> None:
        self._variables.focus()

    def key_escape(self) -> None:
        if self._filter.has_focus:
            self._variables.focus()

    def _show_variables(self) -> None:
        if not self._plan:
            return
        x, names, words = self._plan.x, self.problem.names, self._filter.value.casefold().split()
        order = np.lexsort((~self.problem.design, np.abs(x) <= tolerances.ZERO)).tolist()
        columns = [at for at in order if all(word in names[at].casefold() for word in words)] if words else order
        width = max(
            self._variables.room - _VALUE_CELLS - 1, min(max((len(names[at]) for at in columns), default=0), 100)
        )

        def line(row: int) -> Text:
            value = wording.figures([round(float(x[columns[row]]), 9)])[0]
            return Text(f"{value:>{_VALUE_CELLS - 1}}  {set_cell_size(names[columns[row]], width)}")

        self._variables.border_title = (
            f"{len(columns):,} of {wording.count(len(names), 'variable')}, those in use first"
        )
        self._variables.show([Text(f"{'value':>{_VALUE_CELLS - 1}}  {'variable':<{width}}")], len(columns), line)
