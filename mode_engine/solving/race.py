"""For `--solver auto`: finds the faster solver for the Problem at hand, by letting both solve some programs."""

import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from ..core import tolerances
from .program import Answer, Program
from .subproblem import Status

_OTHER = {"highs": "cbc", "cbc": "highs"}
# Trials may take this long, and this share of all other solving.
_FREE_SECONDS, _TRIAL_SHARE = 0.25, 0.03
# A shorter run would not win back the time that loading CBC takes.
_BEFORE_ANY_TRIAL = 0.15
# Shares of the leader's time: a win; one that outweighs all earlier losses; and the least that a trial is given.
_WINNING, _DECISIVE, _WORTH_A_TRY = 0.8, 0.33, 0.08
_SPACING = 1.5
# Of the mean time. The solver that wins an easy program can be ten times slower on the hard ones.
_TELLING = 0.9
# CBC has no cuts here, and can lose its way. Its first turn is so many times the longest search so far.
_PATIENCE, _LEAST_PATIENCE_SECONDS = 5, 2.0


class Race:
    def __init__(
        self, ask: Callable[[str, Program], Answer], leader: str, clock: Callable[[], float] = time.perf_counter
    ) -> None:
        self.leader = leader
        self._ask, self._clock = ask, clock
        self._spent_on_trials = self._searched = self._longest = 0.0
        self._solved = self._defences = 0
        self._has_tried, self._next_trial = False, 1.0

    def solve(self, program: Program) -> Answer:
        if self.leader == "highs" and not self._has_tried and program.seconds > 3 * _BEFORE_ANY_TRIAL:
            return self._opening(program)
        if self.leader == "highs":
            return self._noted(program, *self._timed("highs", program))
        return self._in_turns(program)

    def _in_turns(self, program: Program) -> Answer:
        """CBC first, and each turn twice as long as the one before. Whichever gets to the end leads."""
        solver, left = "cbc", program.seconds
        patience = max(_PATIENCE * self._longest, _LEAST_PATIENCE_SECONDS)
        while True:
            is_last = left <= 3 * patience
            answer, took = self._timed(solver, replace(program, seconds=left if is_last else patience))
            # CBC also says infeasible when its time runs out.
            if answer.is_settled and (is_last or took < patience):
                self.leader = solver
                return self._noted(replace(program, seconds=left), answer, took)
            if is_last or took < patience / 2:
                return answer
            solver, left, patience = _OTHER[solver], left - took, 2 * patience

    def _opening(self, program: Program) -> Answer:
        """A long first search of HiGHS is broken off for a trial, since it may be a hundred times too long."""
        answer, took = self._timed("highs", replace(program, seconds=_BEFORE_ANY_TRIAL))
        if took < _BEFORE_ANY_TRIAL / 2 or answer.is_settled:
            return self._noted(program, answer, took)
        second, tried = self._tried("cbc", program, _BEFORE_ANY_TRIAL)
        if not second.is_settled or tried >= _BEFORE_ANY_TRIAL:
            return self.solve(replace(program, seconds=program.seconds - took - tried))
        self.leader = "cbc"
        return second

    def _noted(self, program: Program, answer: Answer, took: float) -> Answer:
        self._solved, self._longest = self._solved + 1, max(self._longest, took)
        self._searched += took
        is_due = self._searched >= _BEFORE_ANY_TRIAL and self._solved >= self._next_trial
        is_telling = answer.is_settled and took >= _TELLING * self._searched / self._solved
        return self._challenged(program, answer, took) if is_due and is_telling else answer

    def _tried(self, solver: str, program: Program, seconds: float) -> tuple[Answer, float]:
        answer, took = self._timed(solver, replace(program, seconds=seconds, wants_plan=False))
        self._has_tried, self._next_trial = True, self._solved * _SPACING
        self._spent_on_trials += took
        return answer, took

    def _challenged(self, program: Program, answer: Answer, to_beat: float) -> Answer:
        budget = _FREE_SECONDS + _TRIAL_SHARE * self._searched - self._spent_on_trials
        seconds = min(_WINNING * to_beat, budget, program.seconds - to_beat)
        if seconds < _WORTH_A_TRY * to_beat:
            return answer
        challenger = _OTHER[self.leader]
        second, took = self._tried(challenger, program, seconds)
        if not second.is_settled or took >= seconds:
            self._defences += seconds == _WINNING * to_beat
            return answer
        # A trial is also a check. Of two answers that disagree, the better plan goes on to be checked.
        values = [_value(program, each) for each in (answer, second)]
        allowed = max(program.absolute_gap, (program.relative_gap + tolerances.PROOF) * abs(min(values)))
        if max(values) > min(values) + 2 * allowed + tolerances.FEASIBILITY:
            self._retire_cbc()
            return answer if values[0] < values[1] else second
        self._defences -= 1
        if self._defences < 0 or took < _DECISIVE * to_beat:
            self.leader, self._defences = challenger, 0
        return answer

    def _retire_cbc(self) -> None:
        self.leader, self._has_tried, self._next_trial = "highs", True, float("inf")

    def _timed(self, solver: str, program: Program) -> tuple[Answer, float]:
        import_module(f"mip.{solver}")
        started = self._clock()
        return self._ask(solver, program), self._clock() - started


def _value(program: Program, answer: Answer) -> float:
    """The bound of a settled answer is its value. Beyond the cutoff, all are alike."""
    return min(answer.bound if answer.status is Status.OPTIMAL else float("inf"), program.cutoff)
