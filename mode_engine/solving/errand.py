"""Many dives that one worker makes in a row. On a small model, to load an LP and hand it over takes as long as one."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from ..core.problem import Problem
from .dive import Dive
from .subproblem import Options, Outcome, Status, Subproblem

if TYPE_CHECKING:
    from .solver import Solver

Found = TypeVar("Found")
# It yields some subproblems at a time, is sent all their outcomes in that order, and returns what it has found.
Strand = Generator[list[Subproblem], list[Outcome], Found]
HasTime = Callable[[], bool]
Work = Callable[[Problem, HasTime], Strand[list[Outcome]]]


@dataclass(frozen=True, eq=False)
class Errand:
    """What its `work` finds becomes the `parts` of its outcome, which has no plan of its own.

    The dives share their LPs with each other alone, so the plans do not depend on which worker has it.
    """

    work: Work

    def __call__(self, solver: "Solver", subproblem: Subproblem, options: Options) -> Outcome:
        from .kept import KeptLps  # Only workers need HiGHS.

        strand, load = self.work(solver.problem, lambda: options.seconds_left() > 0), KeptLps().load
        solves, seconds = 0, 0.0
        try:
            step = next(strand)
            while True:
                started, outcomes = time.perf_counter(), []
                for each in step:
                    assert isinstance(each.heuristic, Dive)
                    outcomes.append(each.heuristic(solver, each, options, load))
                solves += sum(outcome.solves for outcome in outcomes)
                seconds += time.perf_counter() - started
                step = strand.send(outcomes)
        except StopIteration as end:
            return Outcome(Status.UNKNOWN, solves=solves, seconds=seconds, parts=end.value)
