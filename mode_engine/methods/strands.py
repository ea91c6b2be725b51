"""Runs several searches side by side, so that the workers have one's subproblems while another waits or thinks."""

from collections.abc import Generator, Sequence
from typing import TypeVar

from ..solving.run import Run
from ..solving.subproblem import Outcome, Subproblem

Found = TypeVar("Found")
# It yields some subproblems at a time, is sent all their outcomes in that order, and returns what it has found.
Strand = Generator[list[Subproblem], list[Outcome], Found]


def side_by_side(run: Run, strands: Sequence[Strand[Found]], deadline: float) -> list[Found]:
    """They begin in order, and then go on as their outcomes come. So none may read later what another changes."""
    found: dict[int, Found] = {}
    asked: dict[int, list[Subproblem]] = {}
    outcomes: dict[Subproblem, Outcome] = {}

    def advance(at: int) -> None:
        try:
            step = (
                strands[at].send([outcomes.pop(each) for each in asked.pop(at)]) if at in asked else next(strands[at])
            )
        except StopIteration as end:
            found[at] = end.value
        else:
            asked[at] = step
            for subproblem in step:
                run.submit(subproblem, deadline)

    for at in range(len(strands)):
        advance(at)
    while asked:
        if ready := [at for at, step in asked.items() if all(each in outcomes for each in step)]:
            advance(ready[0])
        else:
            outcomes.update(run.next_outcomes())
    return [found[at] for at in range(len(strands))]
