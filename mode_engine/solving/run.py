"""What a method talks to: it takes subproblems, hands back outcomes, counts solves and watches the deadline."""

import math
import queue
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Literal

from ..core.problem import Problem
from .pool import Pool
from .subproblem import Options, Outcome, Scope, Status, Subproblem

Stopped = Literal["time_limit", "interrupted", "solver_failure"]

# A solver that has not handed back its best plan this long after the deadline is killed.
_GRACE_SECONDS = 1.0
# Signal handlers run only between waits on some systems.
_LONGEST_WAIT_SECONDS = 0.25


class Run:
    """`scope` holds the user's own limits and fixed variables.

    `on_progress` is told how many subproblems are answered, and how many have been asked.
    """

    def __init__(
        self,
        problem: Problem,
        pool: Pool,
        options: Options,
        scope: Scope | None = None,
        on_progress: Callable[[int, int], None] = lambda answered, asked: None,
    ) -> None:
        self.problem, self.options, self.scope = problem, options, scope or Scope.whole(problem)
        self.solves = 0
        self.failure: str | None = None
        self._pool, self._on_progress = pool, on_progress
        self._pending: dict[Future[Outcome], Subproblem] = {}
        self._finished: queue.SimpleQueue[Future[Outcome] | None] = queue.SimpleQueue()
        self._answered = 0
        self._interrupted = self._timed_out = False

    @property
    def stopped(self) -> Stopped | None:
        """Why some subproblem was left without its full answer."""
        if self._interrupted:
            return "interrupted"
        if self.failure:
            return "solver_failure"
        return "time_limit" if self._timed_out else None

    @property
    def halted(self) -> bool:
        """Nothing more will be solved."""
        return self._interrupted or self._timed_out

    @property
    def has_room(self) -> bool:
        return not self.halted and len(self._pending) < self._pool.size

    def interrupt(self) -> None:
        """Safe in a signal handler and from another thread. What is pending comes back as UNKNOWN."""
        self._interrupted = True
        self._finished.put(None)

    def submit(self, subproblem: Subproblem) -> None:
        self._submit(self.problem, subproblem, self.options)

    def next_outcome(self) -> tuple[Subproblem, Outcome]:
        """Waits for whichever pending subproblem finishes first."""
        future = self._next_finished()
        subproblem, outcome = self._pending.pop(future), future.result()
        self.solves += outcome.solves
        self._answered += 1
        if outcome.status in (Status.FEASIBLE, Status.UNKNOWN):
            self.failure = self.failure or outcome.failure
            self._timed_out = self._timed_out or not outcome.failure
        self._on_progress(self._answered, self._answered + len(self._pending))
        return subproblem, outcome

    def solve_all(self, subproblems: Sequence[Subproblem]) -> list[Outcome]:
        """The outcomes, in the order of the subproblems."""
        for subproblem in subproblems:
            self.submit(subproblem)
        outcomes = dict(self.next_outcome() for _ in subproblems)
        return [outcomes[subproblem] for subproblem in subproblems]

    def solve_variant(self, problem: Problem, subproblem: Subproblem, deadline: float) -> Outcome:
        """Solves on a changed Problem, while nothing else is pending."""
        self._submit(problem, subproblem, replace(self.options, deadline=deadline))
        return self.next_outcome()[1]

    def _submit(self, problem: Problem, subproblem: Subproblem, options: Options) -> None:
        if self._interrupted or options.seconds_left() <= 0:
            future: Future[Outcome] = Future()
            future.set_result(Outcome(Status.UNKNOWN))
        else:
            future = self._pool.submit(problem, subproblem, options)
        self._pending[future] = subproblem
        future.add_done_callback(self._finished.put)
        self._on_progress(self._answered, self._answered + len(self._pending))

    def _next_finished(self) -> Future[Outcome]:
        while True:
            left = self.options.seconds_left() + _GRACE_SECONDS
            if self._interrupted or left <= 0:
                # The latest first, so that no freed worker starts one that is still waiting.
                for pending in reversed(self._pending):
                    self._pool.cancel(pending)
                left = math.inf
            try:
                if future := self._finished.get(timeout=min(left, _LONGEST_WAIT_SECONDS)):
                    return future
            except queue.Empty:
                continue
