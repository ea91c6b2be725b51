"""The highlighted plan: its open sites, how it differs from the favourite, and its figures."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from mode_engine.analysis import wording
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution


class PlanDetails(VerticalScroll):
    BORDER_TITLE = "The plan"

    def __init__(self, problem: Problem) -> None:
        super().__init__(classes="pane")
        self._problem = problem

    def compose(self) -> ComposeResult:
        yield Static("The first plans are on their way. Meanwhile, ? explains how this works.", id="sites")

    def show(self, number: int, plan: Solution, favourite: Solution | None) -> None:
        self.border_title = f"Plan {number}"
        blocks = [
            [Text(title, "bold"), *(Text.assemble((f"{name}: ", "dim"), value) for name, value in lines)]
            for title, lines in wording.details(self._problem, plan).items()
        ]
        if favourite and favourite is not plan:
            blocks.insert(1, [Text("Against your favourite", "bold"), *map(Text, self._differences(plan, favourite))])
        self.query_one(Static).update(Text("\n\n").join(Text("\n").join(block) for block in blocks))

    def _differences(self, plan: Solution, favourite: Solution) -> list[str]:
        lines = []
        for objective, change in zip(self._problem.objectives, plan.point - favourite.point, strict=True):
            amount = wording.amount(objective, abs(change))
            more = "more" if objective.sign * change > 0 else "less"
            lines.append(f"{amount} {more} {objective.name}" if change else f"the same {objective.name}")
        own, others = self._problem.open_sites(plan.x), self._problem.open_sites(favourite.x)
        for verb, these, those in (("opens", own, set(others)), ("closes", others, set(own))):
            names = [wording.site_name(site) for site in these if site not in those]
            lines += [f"{verb} {wording.listing(names)}"] if names else []
        return [*lines, "the same sites"] if own and own == others else lines
