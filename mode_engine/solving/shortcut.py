"""For `--solver auto`: tries a search of our own before the solvers, for as long as that pays."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from .program import Answer, Ask, Program

# The solvers get this share of the time for trials, in each of which they must be twice as fast.
_TRIAL_SHARE, _WINNING = 0.03, 0.5
# A shorter run would not win back the time that loading a solver takes.
_LEAST_CREDIT = 0.05
_LONGEST_REST = 64
# Of the time that the solvers usually take, how much is the last time's.
_RECENCY = 0.3


class Shortcut:
    """Until the solvers' pace is known, our own search is brief. Then it gets as long as they usually take.

    Each failure in a row doubles the number of programs that it sits out. A success halves that, once the
    successes have saved more time than the failures have lost.
    """

    def __init__(self, own: Ask, solvers: Ask, clock: Callable[[], float] = time.perf_counter) -> None:
        self._own, self._solvers, self._clock = own, solvers, clock
        self._usual, self._credit, self._saved = math.inf, 0.0, 0.0
        self._resting, self._next_rest, self._trials = 0, 1, 0

    @property
    def is_next(self) -> bool:
        return not self._resting

    def solve(self, program: Program) -> Answer:
        if self._resting:
            self._resting -= 1
            return self._by_solvers(program)
        started = self._clock()
        answer = self._own(replace(program, seconds=min(program.seconds, self._usual), brief=math.isinf(self._usual)))
        took = self._clock() - started
        if answer.is_settled:
            self._saved += self._usual - took if math.isfinite(self._usual) else 0.0
            self._next_rest //= 2 if self._saved >= 0 else 1
            self._challenge(program, took)
            return answer
        self._saved -= took
        self._resting, self._next_rest = self._next_rest, min(2 * self._next_rest + 1, _LONGEST_REST)
        if took >= program.seconds:
            return answer
        second = self._by_solvers(replace(program, seconds=program.seconds - took))
        if second.is_settled or answer.x is None:
            return second
        return replace(min(second, answer, key=lambda each: each.value), bound=max(answer.bound, second.bound))

    def _challenge(self, program: Program, to_beat: float) -> None:
        self._credit += _TRIAL_SHARE * to_beat / 2**self._trials
        seconds = _WINNING * to_beat
        if max(seconds, _LEAST_CREDIT) <= min(self._credit, program.seconds - to_beat):
            self._credit, self._trials = 0.0, self._trials + 1
            self._by_solvers(replace(program, seconds=seconds))

    def _by_solvers(self, program: Program) -> Answer:
        started = self._clock()
        answer = self._solvers(program)
        if answer.is_settled:
            took = self._clock() - started
            self._usual = took if math.isinf(self._usual) else self._usual + _RECENCY * (took - self._usual)
        return answer
