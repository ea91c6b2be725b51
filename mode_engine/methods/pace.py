"""Decides how much a search for the complete front spends on spreading its points, in case it is stopped early."""

import time

import numpy as np

from ..core.arrays import Floats
from ..solving.run import Run

# Each split costs about one solve more than the complete front needs.
_SPLITS_PER_POINT = 0.04
# With three or more objectives the estimate can be five times too high, so more splits wait for points found.
_FIRST_SPLITS = 10


class Pace:
    """Estimates how many points the front has, from the share of the ranges that plans leave below their limits."""

    def __init__(self, run: Run, spans: Floats) -> None:
        self._run, self._spans, self._started = run, spans, time.time()
        self._answers = self._splits = self._samples = 0
        self._shares = 0.0

    def note(self, splits: bool, slack: Floats | None) -> None:
        self._answers += 1
        self._splits += splits
        if slack is not None and np.isfinite(slack).all():
            self._samples += 1
            self._shares += float(np.prod(slack / self._spans))

    def may_split(self, found: int) -> bool:
        if len(self._spans) > 1 and self._splits >= _FIRST_SPLITS + _SPLITS_PER_POINT * found:
            return False
        # Two samples are not counted, so that a few lucky ones do not make a small front look large.
        return not self._splits or self._splits < _SPLITS_PER_POINT * self._points(self._samples - 2)

    def is_hurried(self, found: int) -> bool:
        """The time limit is likely to come before the front is complete."""
        if not self._answers:
            return False
        solves_left = max(self._points(self._samples) - found, found / 2) * len(self._spans)
        return solves_left * (time.time() - self._started) / self._answers > self._run.options.seconds_left()

    def _points(self, samples: int) -> float:
        return samples / (self._shares or 1.0)
