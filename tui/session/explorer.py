"""The state of a search on screen: the round on show, the planner's marks, and what undo and redo go back to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.core.dominance import points_of
from mode_engine.core.solution import Solution
from mode_engine.files.study.study import Workspace
from mode_engine.methods.rltp import Search

# A plan that moves by less than this share of each range, when it is proven, is the same plan.
_SAME = 1e-4
# An objective that is to improve must do so by this share of its range.
_IMPROVEMENT = 1e-3


@dataclass(frozen=True, eq=False)
class Wish:
    """What steers the next round, beside the marks: levels by objective, or a target for each."""

    typed: Mapping[int, float] = field(default_factory=dict)
    aim: Floats | None = None


@dataclass(eq=False)
class Visit:
    """A round that was on show. `liked` is in order of marking; the first is the favourite."""

    search: Search
    liked: list[Solution] = field(default_factory=list)
    drafted: bool = False
    moved: list[Solution] = field(default_factory=list)

    @property
    def shown(self) -> tuple[Solution, ...]:
        return self.search.rounds[-1].shown

    @property
    def favourite(self) -> Solution | None:
        return self.answered(Wish()).favourite

    def answered(self, wish: Wish) -> Search:
        return self.search.answered(self.liked, wish.typed, wish.aim)

    def trade(self, plan: Solution, improve: Sequence[int], let_go: Sequence[int]) -> Wish:
        """The other objectives stay as good as they are."""
        payoff = self.search.payoff
        levels = plan.point.copy()
        levels[list(improve)] = (plan.point - np.maximum(payoff.resolution, _IMPROVEMENT * payoff.ranges))[
            list(improve)
        ]
        levels[list(let_go)] = np.inf
        return Wish(dict(enumerate(levels.tolist())))


class Explorer:
    """Every change goes into the study at once, but for drafts whose proof is under way."""

    def __init__(self, study: Workspace | None, resumed: Search | None) -> None:
        self._study = study
        self.visits = [Visit(*resumed.reopened(count + 1)) for count in range(len(resumed.rounds))] if resumed else []
        self._trail = list(self.visits)
        self._undone: list[Visit] = []

    @property
    def now(self) -> Visit | None:
        return self._trail[-1] if self._trail else None

    def toggle(self, plan: Solution) -> None:
        now = self._trail[-1]
        now.liked = [each for each in now.liked if each is not plan] if plan in now.liked else [*now.liked, plan]
        now.moved = []
        self.save()

    def advance(self, search: Search, drafted: bool = False) -> None:
        self.visits.append(visit := Visit(search, drafted=drafted))
        self.jump(visit)

    def settle(self, search: Search | None) -> list[tuple[Solution, Solution]]:
        """Puts a round in place of its drafts, or keeps those. Gives each marked draft that moved, and where to."""
        now = self._trail[-1]
        moves = []
        if search:
            shown, ranges = search.rounds[-1].shown, search.payoff.ranges
            distances = [np.abs((points_of(shown) - draft.point) / ranges).max(axis=1) for draft in now.liked]
            heirs = [shown[each.argmin()] for each in distances]
            moves = [
                (draft, heir)
                for draft, heir, each in zip(now.liked, heirs, distances, strict=True)
                if each.min() > _SAME
            ]
            now.search, now.liked, now.moved = search, list(dict.fromkeys(heirs)), [heir for _, heir in moves]
        now.drafted = False
        self.save()
        return moves

    def drop_drafts(self) -> None:
        if self.now and self.now.drafted:
            self.visits.remove(self._trail.pop())

    def jump(self, visit: Visit) -> None:
        if visit is not self.now:
            self._trail.append(visit)
            self._undone = []
            self.save()

    def undo(self) -> bool:
        if can := len(self._trail) > 1:
            self._undone.append(self._trail.pop())
            self.save()
        return can

    def redo(self) -> bool:
        if can := bool(self._undone):
            self._trail.append(self._undone.pop())
            self.save()
        return can

    def save(self, chosen: Solution | None = None, note: str = "") -> None:
        if self._study and self.now and not self.now.drafted:
            self._study.save_search(self.now.answered(Wish()), chosen, note)
