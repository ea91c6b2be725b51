"""What a pool of solvers offers. The pools are in local_pool.py and cluster_pool.py."""

from concurrent.futures import Future
from typing import Protocol

from ..core.problem import Problem
from .subproblem import Options, Outcome, Subproblem


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many subproblems it solves at once."""

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        """Higher priorities start first. The future raises only for a bug."""

    def cancel(self, future: Future[Outcome]) -> None:
        """Ends the solve at once, even if it is running. Its outcome is then UNKNOWN."""

    def close(self) -> None:
        """Cancels everything, and leaves no process behind."""
