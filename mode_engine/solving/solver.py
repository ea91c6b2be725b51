"""Answers the subproblems of one Problem, singly or several at a time."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ..core.arrays import Floats
from ..core.problem import Problem
from ..core.solution import Solution
from . import batch
from .adapter import Adapter
from .bases import Bases
from .bulk import searches_of
from .drafts import is_large
from .highs import Highs, Load
from .inquiry import Inquiry
from .layout import Layout
from .merger import Merger
from .program import Program
from .redraft import Redraft
from .relaxation import Relaxation
from .searches import NewAdapter, Tally
from .sifting import sifting
from .subproblem import Basis, Options, Outcome, Question, Status, Subproblem

_OPTIMA_KEPT = 30
# Where a batch turns out slow, the rest of it goes back to the pool, for whichever worker is free.
_LONGEST_BATCH_SECONDS = 0.3


class Solver:
    def __init__(self, problem: Problem, adapter: NewAdapter = Adapter) -> None:
        self.problem, self._searches = problem, searches_of(problem, adapter)
        self._batches = batch.suits(problem) and not self._searches.doubt
        self._bases, self._merger, self._units = Bases(problem), Merger(problem), self._searches.units
        self._optima: deque[Solution] = deque(maxlen=_OPTIMA_KEPT)
        self.draft_basis: Basis | None = None

    @cached_property
    def _relaxed_layout(self) -> Layout:
        return Layout.of(self._units.problem, relaxed=True)

    def relaxation(
        self, program: Program, deadline: float, basis: Basis | None, load: Load | None = None
    ) -> Relaxation:
        layout = self._relaxed_layout.under(self._units.counted(program))
        return Relaxation(layout, self._units, deadline, basis, sifting(load or Highs, program))

    def solve(self, subproblem: Subproblem, options: Options, tally: Tally | None = None) -> Outcome:
        """The `tally` holds what it has cost already."""
        if subproblem.heuristic:
            started = time.perf_counter()
            outcome = subproblem.heuristic(self, subproblem, options)
            return replace(outcome, seconds=outcome.seconds or time.perf_counter() - started)
        tally, merged = tally or Tally(), self._merger.merged(subproblem, options)
        return self._unmerged((subproblem, options), merged, self._inquired(merged, options, tally))

    def solve_some(self, questions: Sequence[Question]) -> list[Outcome]:
        """Answers the first, and as many of the next as take little time."""
        is_batch = self._batches and len(questions) > 1
        merged = [(self._merger.merged(*question), question[1]) for question in questions] if is_batch else []
        together = batch.Batch(self._searches, merged) if is_batch else None
        hand_back_at = time.monotonic() + _LONGEST_BATCH_SECONDS
        tallies: list[Tally] = []
        outcomes: dict[int, Outcome] = {}
        for at, (subproblem, options) in enumerate(questions):
            tallies.append(Tally())
            if together and at in together:
                together.search(at, options, tallies[at])
            else:
                outcomes[at] = self.solve(subproblem, options)
            if time.monotonic() > hand_back_at:
                break
        for at, plan in together.optima().items() if together else ():
            outcome = Outcome(Status.OPTIMAL, plan, tallies[at].solves, seconds=tallies[at].seconds)
            outcomes[at] = self._unmerged(questions[at], merged[at][0], outcome)
        return [outcomes.get(at) or self.solve(*questions[at], tally) for at, tally in enumerate(tallies)]

    def _unmerged(self, question: Question, merged: Subproblem, outcome: Outcome) -> Outcome:
        subproblem, options = question
        if merged is subproblem:
            return outcome
        if settled := self._merger.settled(subproblem, outcome):
            return settled
        start = outcome.solution.x if outcome.solution else subproblem.start
        return self._inquired(replace(subproblem, start=start), options, Tally(outcome.solves, outcome.seconds))

    def _inquired(self, subproblem: Subproblem, options: Options, tally: Tally) -> Outcome:
        start = self._start_for(subproblem, options, tally)
        outcome = Inquiry(self._searches, self._bases, options, tally).outcome(subproblem, start)
        if outcome.solution and self._searches.has_designs:
            self._optima.append(outcome.solution)
        return outcome

    def _start_for(self, subproblem: Subproblem, options: Options, tally: Tally) -> Floats | None:
        """Its own, or a better one from the designs that have won before. Each of those costs only an LP."""
        if not self._optima or is_large(self.problem) or self._searches.takes_shortcut(options):
            return subproblem.start
        started, goal = time.perf_counter(), subproblem.goals[0]
        draft = replace(Redraft.of(self.problem, subproblem, self._optima), dives=False)(self, subproblem, options)
        tally.seconds += time.perf_counter() - started
        starts = [x for x in (subproblem.start, draft.solution.x if draft.solution else None) if x is not None]
        return min(starts, key=lambda x: goal.value(self.problem.point(x)), default=None)
