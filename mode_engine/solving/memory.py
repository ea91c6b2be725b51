"""Where a Run keeps what it finds, and finds what earlier runs have kept."""

from collections.abc import Sequence
from typing import Protocol

from ..core.solution import Solution
from .subproblem import Options, Outcome, Subproblem


class Memory(Protocol):
    def recall(self, subproblem: Subproblem, options: Options) -> tuple[int, Outcome] | None:
        """A finished solve that answers it, with that solve's place in the order in which they finished."""

    def note(self, subproblem: Subproblem, options: Options, outcome: Outcome) -> None: ...

    def keep(self, plans: Sequence[Solution]) -> None:
        """A heuristic's best plans so far, in place of those that it gave before."""
