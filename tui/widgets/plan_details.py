"""The highlighted plan: its open sites, and how it differs from the favourite."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.files.results import Sites

from .. import wording


class PlanDetails(VerticalScroll):
    BORDER_TITLE = "Open sites"

    def __init__(self, problem: Problem, sites: Sites) -> None:
        super().__init__(classes="pane")
        self._problem, self._sites = problem, sites

    def compose(self) -> ComposeResult:
        yield Static("The first plans are on their way. Meanwhile, ? explains how this works.", id="sites")

    def show(self, number: int, plan: Solution, favourite: Solution | None) -> None:
        self.border_title = f"Open sites of plan {number}"
        kinds = wording.by_kind(self._sites.open_in(plan))
        lines = [
            Text.assemble((f"{kind}: ", "dim"), ", ".join(site.name for site in sites)) for kind, sites in kinds.items()
        ]
        if favourite and favourite is not plan:
            lines += [
                Text(),
                Text("Against your favourite", "bold"),
                *map(Text, self._differences(plan, favourite)),
            ]
        self.query_one(Static).update(Text("\n").join(lines))

    def _differences(self, plan: Solution, favourite: Solution) -> list[str]:
        lines = []
        for objective, change in zip(self._problem.objectives, plan.point - favourite.point, strict=True):
            amount = wording.amount(objective, abs(change))
            more = "more" if objective.sign * change > 0 else "less"
            lines.append(f"{amount} {more} {objective.name}" if change else f"the same {objective.name}")
        own, others = self._sites.open_in(plan), self._sites.open_in(favourite)
        for verb, these, those in (("opens", own, others), ("closes", others, own)):
            if names := [site.name for site in these if site not in those]:
                lines.append(f"{verb} {', '.join(names)}")
        return lines if own != others else [*lines, "the same sites"]
