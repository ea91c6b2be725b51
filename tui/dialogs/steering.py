"""Three ways to steer beside the marks: limits, targets, and a trade from one plan."""

import math
import re
from collections.abc import Iterator

import numpy as np
from textual.widget import Widget
from textual.widgets import Input, Select

from mode_engine.analysis import wording
from mode_engine.core.errors import InputError, located
from mode_engine.core.problem import Objective, Problem
from mode_engine.core.solution import Solution
from mode_engine.modeling.schema import parse_number

from ..session.explorer import Visit, Wish
from .base import Form, entry, field

_SIZES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def typed_number(text: str) -> float:
    """As the screen shows them: 24,300,000 or 24.3M."""
    text = text.strip()
    size = _SIZES.get(text[-1:], 1.0) if text[:-1].rstrip()[-1:].isdigit() else 1.0
    text = text[:-1].rstrip() if size > 1 else text
    return parse_number(text.replace(",", "") if _GROUPED.fullmatch(text) else text) * size


class _Values(Form[Wish]):
    """A field for each objective. One that is left as it was offered keeps its exact cost."""

    def __init__(self, title: str, intro: str, problem: Problem, visit: Visit, costs: list[float]) -> None:
        super().__init__(title, intro, "Search")
        self._problem, self._visit, self._costs = problem, visit, costs
        self._offered = [
            wording.figures([value])[0] if math.isfinite(value) else ""
            for value in problem.values(np.array(costs)).values()
        ]

    def label(self, objective: Objective) -> str:
        return wording.heading(objective)

    def fields(self) -> Iterator[Widget]:
        payoff = self._visit.search.payoff
        for objective, text, *ends in zip(
            self._problem.objectives, self._offered, payoff.worst, payoff.ideal, strict=True
        ):
            worst, best = wording.short_figures(list(map(objective.to_value, ends)), digits=3)
            yield field(self.label(objective), entry(text, "no limit"), f"{worst} to {best}")

    def changed(self) -> dict[int, float]:
        typed = {}
        for index, (objective, each) in enumerate(zip(self._problem.objectives, self.query(Input), strict=True)):
            if (text := each.value.strip()) != self._offered[index]:
                with located(objective.name):
                    typed[index] = objective.to_cost(typed_number(text)) if text else math.inf
        return typed


class LimitsDialog(_Values):
    def __init__(self, problem: Problem, visit: Visit) -> None:
        intro = "The next round shows only plans within these. Empty means no limit. You may write 24.3M or 850k."
        super().__init__("Your limits", intro, problem, visit, visit.answered(Wish()).levels.tolist())

    def label(self, objective: Objective) -> str:
        unit = f" ({objective.unit})" if objective.unit else ""
        return f"{objective.name}{unit}, at {'least' if objective.sense == 'max' else 'most'}"

    def answer(self) -> Wish:
        if not (typed := self.changed()) and not self._visit.liked:
            raise InputError("Change a limit first.")
        return Wish(typed)


class TargetsDialog(_Values):
    def __init__(self, problem: Problem, visit: Visit, plan: Solution) -> None:
        intro = "Type the values that you hope for. The next round is around the plan that comes nearest to them."
        super().__init__("Your targets", intro, problem, visit, plan.point.tolist())

    def answer(self) -> Wish:
        aim = np.array(list((dict(enumerate(self._costs)) | self.changed()).values()))
        if not np.isfinite(aim).all():
            raise InputError("Give a target for each objective.")
        return Wish(aim=aim)


class TradeDialog(Form[Wish]):
    def __init__(self, problem: Problem, visit: Visit, plan: Solution, name: str) -> None:
        super().__init__(f"Improve on {name}", "Say what should get better, and what may get worse for it.", "Search")
        self._problem, self._visit, self._plan = problem, visit, plan

    def fields(self) -> Iterator[Widget]:
        choices = [(word, word) for word in ("improve", "keep", "let go")]
        values, last = self._problem.values(self._plan.point), len(self._problem.objectives) - 1
        for index, objective in enumerate(self._problem.objectives):
            wish = {0: "improve", last: "let go"}.get(index, "keep")
            select = Select(choices, value=wish, allow_blank=False, compact=True)
            yield field(wording.heading(objective), select, f"now {wording.figures([values[objective.name]])[0]}")

    def answer(self) -> Wish:
        wishes = [each.value for each in self.query(Select)]
        improve, let_go = ([at for at, wish in enumerate(wishes) if wish == word] for word in ("improve", "let go"))
        if not improve or not let_go:
            raise InputError("No gain is free: improve at least one objective, and let at least one go.")
        return self._visit.trade(self._plan, improve, let_go)
