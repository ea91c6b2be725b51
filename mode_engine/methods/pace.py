"""Decides how much a search for the complete front spends on spreading its points, in case it is stopped early."""

import math
import time
from collections.abc import Sequence
from operator import truediv

from ..core.arrays import Floats
from ..solving.run import Run

# Each split costs about one solve more than the complete front needs.
_SPLITS_PER_POINT = 0.04
# With three or more objectives the estimate can be five times too high, so more splits wait for points found.
_FIRST_SPLITS = 10
# A queue this long wastes under 1% of the solves with three objectives, and about 6% with four.
_QUEUED_PER_ANSWER, _MOST_QUEUED = 0.015, 64
# So few hardly hold up the split of a wider gap, in case the search is stopped early.
_SPLITS_QUEUED_PER_ANSWER = 1 / 16
# With five or six objectives in a hurry, 48 gains no more, and 128 can leave a wider gap than no queue.
_SHORT_QUEUE = 16
# With three or more objectives, a search that looks only this much too long for its time may well end in it.
# So it spreads its points with just this share of the solves, in case it does not.
_USUAL_OVERESTIMATE, _HEDGE = 3, 0.15


class Pace:
    """Estimates how many points the front has, from the share of the ranges that plans leave below their limits."""

    def __init__(self, run: Run, spans: Floats, thinned: bool = False) -> None:
        self._run, self._spans, self._thinned, self._started = run, spans.tolist(), thinned, time.time()
        self.splits = self._answers = self._samples = 0
        self._shares = 0.0

    def note(self, slack: Sequence[float] | None) -> None:
        self._answers += 1
        if slack is not None and all(map(math.isfinite, slack)):
            self._samples += 1
            self._shares += math.prod(map(truediv, slack, self._spans))

    @property
    def harmless_queue(self) -> float:
        """How many probes of a sweep may wait. Beyond two objectives boxes overlap, so one can spare another."""
        return math.inf if len(self._spans) == 1 else min(_QUEUED_PER_ANSWER * self._answers, _MOST_QUEUED)

    @property
    def queued_splits(self) -> int:
        """Under a tolerance, or in a hurry. Up to four objectives, one gap's probe seldom closes another.

        With more, a queue wastes a third of the solves, which pays only where they are quick. In a hurry it must
        also be short, and beyond six objectives it only adds to the bookkeeping that the workers wait for.
        """
        queued, objectives = int(_SPLITS_QUEUED_PER_ANSWER * self._answers), len(self._spans) + 1
        if objectives <= 4 or (self._thinned and self._run.is_quick):
            return queued
        return min(queued, _SHORT_QUEUE) if objectives <= 6 and self._run.is_quick else 0

    def may_split(self, found: int) -> bool:
        if len(self._spans) > 1 and self.splits >= _FIRST_SPLITS + _SPLITS_PER_POINT * found:
            return False
        # Two samples are not counted, so that a few lucky ones do not make a small front look large.
        return not self.splits or self.splits < _SPLITS_PER_POINT * self._points(self._samples - 2)

    def is_hurried(self, found: int) -> bool:
        """The time limit is likely to come before the front is complete."""
        if not self._answers:
            return False
        solves_left = max(self._points(self._samples) - found, found / 2) * len(self._spans)
        affordable = self._answers * self._run.options.seconds_left() / max(time.time() - self._started, 1e-9)
        is_hedged = len(self._spans) > 1 and self.splits > _HEDGE * (self._answers + affordable)
        return solves_left > affordable * (_USUAL_OVERESTIMATE if is_hedged else 1)

    def _points(self, samples: int) -> float:
        return samples / (self._shares or 1.0)
