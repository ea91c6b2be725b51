"""Asks how to trace a front, and what to change in a what-if."""

from collections.abc import Iterator

import numpy as np
from rich.text import Text
from textual.widget import Widget
from textual.widgets import Input, Select

from mode_engine.analysis import wording
from mode_engine.api.request import Method
from mode_engine.core.errors import InputError, located
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.modeling.case import Case

from ..session.experiments import WhatIf, parameters_of
from .base import Form, entry, field
from .steering import typed_number

_METHODS = {
    "augmecon": "even steps, proven (AUGMECON)",
    "exact": "until none is missing (exact)",
    "nsga2": "evolved, unproven (NSGA-II)",
}
_MOST_SITES = 300


class FrontDialog(Form[Method]):
    AUTO_FOCUS = "#submit"

    def __init__(self, problem: Problem) -> None:
        super().__init__(
            "Trace the front", "Plans arrive as they are found. You can stop at any time, and keep them.", "Trace"
        )
        self._steps = {2: 20, 3: 8}.get(len(problem.objectives), 4)

    def fields(self) -> Iterator[Widget]:
        yield field("How", Select([(words, name) for name, words in _METHODS.items()], allow_blank=False, compact=True))
        yield field("Steps, for even steps", entry(str(self._steps)))

    def answer(self) -> Method:
        name, steps = str(self.query_one(Select).value), self.query_one(Input).value.strip()
        if name != "augmecon":
            return Method(name)
        if not steps.isdecimal() or int(steps) < 2:
            raise InputError("Steps: use a whole number of at least 2.")
        return Method(name, int(steps))


class WhatIfDialog(Form[WhatIf]):
    def __init__(self, case: Case, problem: Problem, plan: Solution | None) -> None:
        self._case, self._problem, self._parameters = case, problem, parameters_of(case)
        binaries = np.flatnonzero(problem.design & (problem.lower == 0) & (problem.upper == 1)).tolist()
        sites = {site.column: wording.site_name(site) for site in problem.sites} or {
            at: problem.names[at] for at in binaries
        }
        if len(sites) > _MOST_SITES and plan:
            sites = dict(sorted(sites.items(), key=lambda site: not plan.x[site[0]]))
        self._sites, self._plan = dict(list(sites.items())[:_MOST_SITES]), plan
        self._states = ("open", "closed") if problem.sites else ("1", "0")
        intro = "Pick one change, or both." if self._sites and self._parameters else "Pick a change."
        super().__init__(
            "What if",
            intro
            if self._sites or self._parameters
            else "This model has no choices to force and no parameters to scale.",
            "Trace",
        )

    def fields(self) -> Iterator[Widget]:
        if self._sites:
            noun = "site" if self._problem.sites else "variable"
            options = [(Text(name), column) for column, name in self._sites.items()]
            yield field(f"Force the {noun}", Select(options, prompt="none", compact=True, id="site"))
            yield field(
                "to be", Select(zip(self._states, (1, 0), strict=True), allow_blank=False, compact=True, id="state")
            )
        if self._parameters:
            yield field(
                "Scale the parameter",
                Select([(Text(name), name) for name in self._parameters], prompt="none", compact=True, id="parameter"),
            )
            yield field("by the factor", entry("1.2", id="factor"), "1.2 is a fifth more")

    def on_select_changed(self, change: Select.Changed) -> None:
        """Offers the opposite of what the highlighted plan does."""
        if change.select.id == "site" and self._plan and isinstance(change.value, int):
            self.query_one("#state", Select).value = int(not self._plan.x[change.value])

    def answer(self) -> WhatIf:
        picked = {each.id: each.value for each in self.query(Select) if not each.is_blank()}
        case, words, fixes = self._case, [], []
        if isinstance(column := picked.get("site"), int):
            words.append(f"{self._sites[column]} is {self._states[not picked['state']]}")
            fixes.append(f"{self._problem.names[column]}={picked['state']}")
        if isinstance(name := picked.get("parameter"), str):
            with located("The factor"):
                factor = typed_number(self.query_one("#factor", Input).value)
            case = case.with_factor(name, factor, f"scaling {name}")
            words.append(f"{name} is {factor:g} times as much")
        if not words:
            raise InputError("Pick something to change first.")
        return WhatIf(" and ".join(words), case, fixes)
