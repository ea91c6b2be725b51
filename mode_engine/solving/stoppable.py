"""Whether work may go on, and why it has ended early."""

import math
import time
from typing import Literal

from .subproblem import Options

Stopped = Literal["time_limit", "interrupted", "solver_failure"]

# A solver that has not handed back its best plan this long after the deadline is killed.
_GRACE_SECONDS = 1.0


class Stoppable:
    """The part of a Run that watches the clock and the user."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.failure: str | None = None
        self._interrupted = self._timed_out = self._cut_short = False
        self._cancel_at = math.inf

    @property
    def stopped(self) -> Stopped | None:
        """Why some subproblem was left without its full answer."""
        if self._interrupted:
            return "interrupted"
        if self.failure:
            return "solver_failure"
        return "time_limit" if self._timed_out or self._cut_short else None

    @property
    def halted(self) -> bool:
        """Nothing more will be solved."""
        return self._interrupted or self._timed_out

    @property
    def gave_up(self) -> bool:
        """It stopped for another cause than work that was given only a share of the time."""
        return self.halted or bool(self.failure)

    def has_time(self, deadline: float = math.inf) -> bool:
        """Before this deadline and the run's. Work that ends for want of it counts as cut short."""
        self._timed_out = self._timed_out or self.options.seconds_left() <= 0
        in_time = time.time() < deadline
        self._cut_short = self._cut_short or not in_time
        return in_time and not self.halted

    def deadline_after(self, share: float) -> float:
        """The time at which this share of what is left will have passed."""
        return time.time() + share * self.options.seconds_left()

    def interrupt(self) -> None:
        """Safe in a signal handler and from another thread. What is pending comes back as UNKNOWN."""
        self._interrupted = True

    def wind_down(self) -> None:
        """Like `interrupt`, but solves under way get a moment to end, since a killed worker takes that to replace."""
        self._timed_out, self._cancel_at = True, min(self._cancel_at, time.time() + _GRACE_SECONDS)

    def _may_start(self, options: Options) -> bool:
        return not self._interrupted and self._cancel_at == math.inf and options.seconds_left() > 0

    def _must_cancel(self, options: Options, now: float) -> bool:
        return self._interrupted or now >= self._cancel_at or now >= options.deadline + _GRACE_SECONDS

    def _note_unfinished(self, failure: str | None, own_deadline: float | None) -> None:
        """Work with its `own_deadline` may end unfinished while the run goes on."""
        self.failure = self.failure or failure
        if own_deadline is not None:
            self.has_time(own_deadline)
        else:
            self._timed_out = self._timed_out or not failure
