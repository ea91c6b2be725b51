"""Searches a model with *bulk*: whole flows that are large, such as bottles by the million.

They cannot be counted in a larger unit, and the solvers then miss whole designs, or never end. So they are first taken
as fractions, which gives a design and a bound. With that design held, and the flows counted from those fractions, no
big M is left, and a second search makes them whole. While its plan is short of the bound, the next design follows.
"""

import math
import time
from dataclasses import replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.problem import Problem
from .program import FINISHING_SECONDS, Answer, Program, Setting, Window, unlike
from .searches import NewAdapter, Searches, Tally
from .subproblem import Status
from .units import bulk_of, with_fractions

# The first is quick, and mostly meets the bound.
_REACHES = (64, tolerances.LONGEST_RANGE // 2)
# Designs can tie by the thousand. What lies between the plan and the bound is then left to a plain search...
_MOST_DESIGNS = 8
# ...unless flows are beyond this, where it cannot tell one piece from the next.
_MOST_PIECES = 1e7
# Of the error that a proof allows, the share for each of the searches behind it.
_SHARE = 0.25


class _Progress:
    """The best plan for a program so far, and a bound on the designs that are still to be searched."""

    def __init__(self, program: Program) -> None:
        self.program, self._deadline = program, time.monotonic() + program.seconds
        self.best, self._bound, self.allowed = Answer(Status.UNKNOWN), -math.inf, program.absolute_gap
        if program.start is not None:
            self.offer(Answer(Status.FEASIBLE, program.start[:-1], value=float(program.costs @ program.start)))

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    @property
    def is_proven(self) -> bool:
        if self.best.x is None:
            return False
        return self.best.value - self._bound <= max(self.allowed, self.program.relative_gap * abs(self.best.value))

    def offer(self, found: Answer) -> None:
        self.best = min(self.best, found, key=lambda answer: answer.value)

    def learn_bound(self, rough: Answer) -> None:
        assert rough.x is not None
        # Only a goal on a lattice has an absolute gap.
        if self.program.absolute_gap:
            self._bound = max(self._bound, float(np.ceil(rough.bound - _SHARE)))
        else:
            self._bound = max(self._bound, rough.bound)
            self.allowed = _SHARE * self.program.noise(rough.x)

    def exhausted(self) -> Answer:
        self._bound = math.inf
        return Answer(Status.INFEASIBLE) if self.best.x is None else self.answer()

    def answer(self, failure: str | None = None) -> Answer:
        if self.best.x is None:
            return Answer(Status.UNKNOWN, failure=failure)
        status, value = Status.OPTIMAL if self.is_proven else Status.FEASIBLE, self.best.value
        return Answer(status, self.best.x, min(self._bound, value), failure, value=value)


class BulkSearches(Searches):
    def __init__(self, problem: Problem, adapter: NewAdapter) -> None:
        super().__init__(problem, adapter)
        self._bulk, self._rough = np.flatnonzero(bulk_of(problem)), Searches(with_fractions(problem), adapter)
        self.doubts = self._rough.doubts

    def ask(self, setting: Setting, program: Program, tally: Tally) -> Answer:
        progress, design = _Progress(program), self._rough.problem.integer
        absolute_gap, relative_gap = _SHARE * program.absolute_gap, _SHARE * program.relative_gap
        rest = replace(program, absolute_gap=absolute_gap, relative_gap=relative_gap, basis=None, wants_prices=False)
        for _ in range(_MOST_DESIGNS):
            rough = self._rough.ask_tree_first(setting, replace(rest, seconds=progress.seconds_left), tally)
            if rough.status is Status.INFEASIBLE and rest.start is None and progress.seconds_left:
                return progress.exhausted()
            if rough.x is None:
                return rough if rough.status is Status.UNBOUNDED else progress.answer(rough.failure)
            progress.learn_bound(rough)
            x = self.problem.rounded(rough.x)
            is_searched = self._make_whole(np.append(x, 0.0), setting, progress, tally)
            if progress.is_proven or not (is_searched and rough.is_settled):
                return progress.answer()
            if not design.any():
                return progress.exhausted()
            if not self._rough.has_binaries_alone:
                break
            rest = replace(rest, rows=[*rest.rows, unlike(x, design)], start=None, cutoff=progress.best.value)
        if np.abs(x[self._bulk]).max() > _MOST_PIECES:
            return progress.answer("whole flows are too large to be proven to the last piece; make them continuous")
        return self._plainly(setting, progress, tally)

    def _make_whole(self, origin: Floats, setting: Setting, progress: _Progress, tally: Tally) -> bool:
        """Whether the design has no better plan than the best. CBC misses some, and on ties it may never end."""
        highs = Setting("highs", setting.careful)
        for reach in _REACHES:
            if progress.is_proven:
                return True
            program = Program(
                *(progress.program.costs, progress.program.rows, progress.program.fixed),
                seconds=max(progress.seconds_left, FINISHING_SECONDS),
                absolute_gap=progress.allowed,
                cutoff=progress.best.value - progress.allowed,
                origin=origin,
                window=Window(self._bulk, reach),
            )
            progress.offer(found := super().ask(highs, program, tally))
            if not found.is_settled:
                return False
        return True

    def _plainly(self, setting: Setting, progress: _Progress, tally: Tally) -> Answer:
        """On the model as it stands."""
        program, best = replace(progress.program, seconds=progress.seconds_left), progress.best
        if best.x is not None:
            program = replace(program, start=np.append(best.x, best.value - program.costs[:-1] @ best.x))
        plain = super().ask(setting, program, tally)
        if plain.is_settled and plain.value <= best.value + progress.allowed:
            return plain
        progress.offer(plain)
        return progress.answer(plain.failure)


def searches_of(problem: Problem, adapter: NewAdapter) -> Searches:
    return (BulkSearches if bulk_of(problem).any() else Searches)(problem, adapter)
