"""The state of a search on screen: the round on show, the planner's marks, and what undo goes back to."""

from collections.abc import Callable, Mapping

from mode_engine.core.arrays import Floats
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.files.study.study import Workspace
from mode_engine.methods.players import Decision
from mode_engine.methods.rltp import Search, Settings
from mode_engine.solving.run import Run

NewRun = Callable[[Callable[[int, int], None]], Run]


class Explorer:
    """`liked` is in order of marking; the first is the favourite. Every change goes into the study at once."""

    def __init__(
        self,
        problem: Problem,
        new_run: NewRun,
        settings: Settings,
        study: Workspace | None = None,
        resumed: Search | None = None,
    ) -> None:
        self.problem, self.new_run, self._settings, self.study = problem, new_run, settings, study
        self.search: Search | None = None
        self.liked: list[Solution] = []
        if resumed:
            self.search, self.liked = resumed.reopened(len(resumed.rounds))

    @property
    def shown(self) -> tuple[Solution, ...]:
        return self.search.rounds[-1].shown if self.search else ()

    def toggle(self, plan: Solution) -> None:
        self.liked = [each for each in self.liked if each is not plan] if plan in self.liked else [*self.liked, plan]
        self._save()

    def next_levels(self) -> Floats:
        """The reservation levels that the marks would set."""
        assert self.search
        return self.search.answered(self.liked, {}).levels

    def next_step(self, typed: Mapping[int, float]) -> Callable[[Run], Search | None]:
        """The solving of the next round. It changes nothing here, so it can run in a thread or be dropped."""
        if self.search:
            return self.search.answered(self.liked, typed).next_round
        return lambda run: Search.begun(run, self._settings).next_round(run)

    def advance(self, search: Search) -> None:
        self.search, self.liked = search, []
        self._save()

    def undo(self) -> bool:
        """Goes back a round, to its marks. False in the first round."""
        if not self.search or len(self.search.rounds) == 1:
            return False
        self.search, self.liked = self.search.reopened(len(self.search.rounds) - 1)
        self._save()
        return True

    def decide(self, plan: Solution) -> Decision:
        assert self.search
        self.liked = list(dict.fromkeys([plan, *self.liked]))
        self._save(plan)
        return Decision(self.search.answered(self.liked, {}), plan, exhausted=False)

    def _save(self, chosen: Solution | None = None) -> None:
        if self.study and self.search:
            self.study.save_search(self.search.answered(self.liked, {}), chosen)
