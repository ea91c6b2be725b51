"""The subproblems that a pool has taken, the order and the batches in which they go, and the rule for a dead worker."""

import itertools
import math
from bisect import insort
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace

from ..core.arrays import Floats
from ..core.problem import Problem
from .subproblem import Options, Outcome, Question, Status, Subproblem

_MOST_DEATHS = 3

_arrivals = itertools.count()


@dataclass(eq=False)
class Job:
    """`deaths` counts the solver processes that died on it."""

    problem: Problem
    subproblem: Subproblem
    options: Options
    priority: int
    future: Future[Outcome] = field(default_factory=Future)
    arrival: int = field(default_factory=_arrivals.__next__)
    cancelled: bool = False
    deaths: int = 0

    def question(self) -> Question:
        # A worker may have been killed from outside. If it dies again, the solver is the likely cause.
        solver = self.options.first_solver if self.deaths == 1 else self.options.second_solver
        return self.subproblem, replace(self.options, solver=solver) if self.deaths else self.options

    def ending(self) -> Outcome | None:
        """What it comes to, if it is not to be tried again."""
        if self.cancelled:
            return Outcome(Status.UNKNOWN)
        if self.deaths == _MOST_DEATHS:
            return Outcome(Status.UNKNOWN, failure=f"a solver process died {_MOST_DEATHS} times on the same subproblem")
        return None

    def goes_with(self, other: "Job") -> bool:
        return self.problem is other.problem and self.options.quick and other.options.quick

    def distance_from(self, other: "Job | None") -> tuple[float, float]:
        """First between their first goals' weights, and then between their limits."""
        if other is None or other.problem is not self.problem:
            return math.inf, math.inf
        own, others = self.subproblem, other.subproblem
        between_goals = _distance(own.goals[0].weights, others.goals[0].weights) if own.goals and others.goals else 0.0
        return between_goals, _distance(own.scope.limits, others.scope.limits)


def _distance(some: Floats, others: Floats) -> float:
    differ = some != others
    return float(abs(some[differ] - others[differ]).sum())


def note_death(batch: list[Job]) -> None:
    """Any one of a batch may be the cause, so each is tried alone."""
    for job in batch:
        job.deaths, job.options = job.deaths + (len(batch) == 1), replace(job.options, quick=False)


class Backlog:
    """Jobs by priority, and then by arrival."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []

    def __len__(self) -> int:
        return len(self._jobs)

    def __iter__(self) -> Iterator[Job]:
        return iter(self._jobs)

    @property
    def first(self) -> Job:
        return self._jobs[0]

    def add(self, job: Job) -> None:
        insort(self._jobs, job, key=lambda each: (-each.priority, each.arrival))

    def cancel(self, future: Future[Outcome]) -> None:
        """If its job is here."""
        for at in reversed(range(len(self._jobs))):
            if self._jobs[at].future is future:
                del self._jobs[at]
                future.set_result(Outcome(Status.UNKNOWN))
                return

    def next_batch(self, most: int) -> list[Job]:
        """The first job and, if that is quick, the like ones after it. A hand-over costs as much as such a job."""
        batch = [self.first, *itertools.takewhile(self.first.goes_with, self._jobs[1:most])]
        del self._jobs[: len(batch)]
        return batch
