"""Runs several searches side by side, so that the workers have one's subproblems while another waits or thinks."""

from typing import Generic

from ..solving.errand import Found, Strand
from ..solving.run import Run
from ..solving.subproblem import Outcome, Subproblem


class Strands(Generic[Found]):
    """While one is awaited, all go on as their outcomes come. So none may read later what another changes."""

    def __init__(self, run: Run, deadline: float) -> None:
        self._run, self._deadline = run, deadline
        self._asked: dict[Strand[Found], list[Subproblem]] = {}
        self._found: dict[Strand[Found], Found] = {}
        self._outcomes: dict[Subproblem, Outcome] = {}

    def begin(self, strand: Strand[Found]) -> Strand[Found]:
        """Each must be awaited before the run does other work."""
        self._advance(strand)
        return strand

    def awaited(self, strand: Strand[Found]) -> Found:
        while strand not in self._found:
            if ready := [each for each, step in self._asked.items() if all(map(self._outcomes.__contains__, step))]:
                self._advance(ready[0])
            else:
                self._outcomes.update(self._run.next_outcomes())
        return self._found.pop(strand)

    def _advance(self, strand: Strand[Found]) -> None:
        answered = self._asked.pop(strand, None)
        try:
            step = next(strand) if answered is None else strand.send([self._outcomes.pop(each) for each in answered])
        except StopIteration as end:
            self._found[strand] = end.value
        else:
            self._asked[strand] = step
            for subproblem in step:
                self._run.submit(subproblem, self._deadline)
