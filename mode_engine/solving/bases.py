"""Where the LPs of a subproblem begin. From the basis of a like LP they take a few pivots, and from none thousands.

A basis decides a plan's last digits, and which of several equal plans it is. A later goal begins where the goal before
it ended, which repeats from run to run. The basis of a tree or of an earlier subproblem depends on what the worker
has solved before, so it serves only subproblems `in_series`, under `auto`.
"""

from ..core.arrays import Floats
from ..core.problem import Problem
from .program import Answer
from .subproblem import Basis, Options, Subproblem


class Bases:
    """Follows one worker through its subproblems. `current` is for the goal at hand."""

    def __init__(self, problem: Problem) -> None:
        self._is_lp = not problem.integer.any()
        self._may_borrow = False
        self._noted: list[tuple[Floats, Basis | None]] = []
        self._of_series: Basis | None = None
        self._root: Basis | None = None
        self.current: Basis | None = None

    def begin(self, subproblem: Subproblem, options: Options) -> None:
        self._may_borrow = subproblem.in_series and options.solver == "auto"
        self._noted.clear()
        self._root = subproblem.root
        # With integers, the last plan may be of another design.
        self.current = self._of_series if self._may_borrow and self._is_lp else None

    @property
    def for_search(self) -> Basis | None:
        return self._root if self.current is None else self.current

    def after(self, search: Answer) -> Basis | None:
        """For the LP that completes the search's plan."""
        return search.basis if self._may_borrow and search.basis is not None else self.current

    def note(self, plan: Floats, lp: Answer) -> None:
        self._noted.append((plan, lp.basis))

    def pass_on(self, optimum: Floats, is_first_goal: bool) -> None:
        self.current, self._root = next((basis for plan, basis in self._noted if plan is optimum), None), None
        if is_first_goal:
            self._of_series = self.current
