"""All the plans of a session that no other beats, with the names that they go by."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from mode_engine.analysis.stretches import letter
from mode_engine.core.dominance import points_of
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.files.study.study import Workspace
from mode_engine.methods.front import Front


class Known:
    """`arriving` are the plans of work under way, by its kind. They need not be efficient, and count as drafts."""

    def __init__(self, problem: Problem, study: Workspace) -> None:
        self._problem, self._study = problem, study
        self._ids = study.shown_plans()
        self.settled: list[Solution] = []
        self.plans: list[Solution] = []
        self.arriving: dict[str, list[Solution]] = {}
        self._arrived = 0
        self._letters: dict[bytes, str] = {}
        sites = [site.column for site in problem.sites]
        self._network = np.array(sites) if sites else np.flatnonzero(problem.design)
        self.add(self._ids)

    def add(self, plans: Iterable[Solution], ids: Mapping[Solution, int] | None = None) -> None:
        self._ids |= ids or {}
        self.settled = self._front([*self.settled, *plans])
        self._arrived = -1
        self.catch_up()

    def listen(self, kind: str, plans: Sequence[Solution]) -> None:
        """From any thread."""
        self.arriving.get(kind, []).extend(Solution(plan.x, plan.point, proven=False, gap=None) for plan in plans)

    def catch_up(self) -> bool:
        """Whether any plans have arrived since the last call."""
        arrived = [plan for plans in list(self.arriving.values()) for plan in list(plans)]
        if changed := len(arrived) != self._arrived:
            self._arrived, self.plans = (
                len(arrived),
                self._front([*self.settled, *arrived]) if arrived else self.settled,
            )
        return changed

    def id_of(self, plan: Solution) -> int | None:
        return self._ids.get(plan)

    def number(self, plans: Sequence[Solution]) -> None:
        """Gives them their ids in the study."""
        if new := [plan for plan in plans if plan not in self._ids]:
            self._ids |= self._study.numbers(new)

    @property
    def has_networks(self) -> bool:
        """Where the design is the whole plan, each would have a letter of its own."""
        return bool(self._network.size) and not self._problem.design.all()

    def network_of(self, plan: Solution) -> str:
        """A letter for each set of open sites."""
        return self._letters.setdefault((plan.x[self._network] + 0.0).tobytes(), letter(len(self._letters)))

    def ends(self) -> list[Solution]:
        """The best for each objective; ties go to the others in their order."""
        points = points_of(self.plans)
        return (
            [self.plans[at] for at in (points <= points.min(axis=0) + 1e-9 * np.ptp(points, axis=0)).argmax(axis=0)]
            if self.plans
            else []
        )

    def _front(self, plans: list[Solution]) -> list[Solution]:
        return Front.among(self._problem, plans).solutions if plans else []
