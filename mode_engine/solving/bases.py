"""Where the LPs of a subproblem begin. From the basis of a like LP they take a few pivots, and from none thousands.

A basis decides a plan's last digits, and which of several equal plans it is. A later goal begins where the goal before
it ended, which repeats from run to run, and so does the basis that an LP makes at its origin under `auto`.
The basis of a tree or of an earlier subproblem depends on what the workers have solved before, so it serves only
subproblems `in_series`, under `auto`.
"""

import numpy as np

from ..core.arrays import Floats, with_rows
from ..core.problem import Problem
from ..core.solution import Solution
from .program import Answer
from .subproblem import Basis, Goal, Options, Scope, Subproblem


def may_borrow(subproblem: Subproblem, options: Options) -> bool:
    return subproblem.in_series and options.solver == "auto"


class Bases:
    """Follows one worker through its subproblems. `current` and `origin` are for the goal at hand."""

    def __init__(self, problem: Problem) -> None:
        self._is_lp = not problem.integer.any()
        self._is_warm_lp = self.may_borrow = False
        self._noted: list[tuple[Floats, Basis | None]] = []
        self._of_series: Basis | None = None
        self._root: Basis | None = None
        self.current: Basis | None = None
        self.origin: Floats | None = None

    def begin(self, subproblem: Subproblem, options: Options) -> None:
        self._is_warm_lp, self.may_borrow = self._is_lp and options.solver == "auto", may_borrow(subproblem, options)
        self._noted.clear()
        self._root = subproblem.root
        self.origin = subproblem.origin if self._is_warm_lp else None
        # With integers, the last plan may be of another design.
        self.current = self._of_series if self.may_borrow and self._is_lp and self._root is None else None

    @property
    def for_others(self) -> Basis | None:
        """Where the first goal ended, if another worker can begin there."""
        return self._of_series if self._is_warm_lp else None

    @property
    def for_search(self) -> Basis | None:
        return self._root if self.current is None else self.current

    def after(self, search: Answer) -> Basis | None:
        """For the LP that completes the search's plan."""
        return search.basis if self.may_borrow and search.basis is not None else self.current

    def note(self, plan: Floats, lp: Answer) -> None:
        self._noted.append((plan, lp.basis))

    def pass_on(self, optimum: Floats, is_first_goal: bool) -> None:
        self.current = next((basis for plan, basis in self._noted if plan is optimum), None)
        self._root = self.origin = None
        if is_first_goal:
            self._of_series = self.current


class Footholds:
    """The bases of all workers, by their plans' costs. From the far end of a front, an LP is slower than from none."""

    def __init__(self, whole: Scope) -> None:
        self._whole, self._points = whole, np.empty((0, len(whole.limits)))
        self._bases: list[Basis] = []

    def note(self, plan: Solution | None, basis: Basis | None) -> None:
        if plan and basis is not None:
            self._points = with_rows(self._points, plan.point[None])
            self._bases.append(basis)

    def best(self, goal: Goal) -> Basis | None:
        return self._bases[np.argmin([goal.value(point) for point in self._points])] if self._bases else None

    def nearest(self, limits: Floats) -> Basis | None:
        """To the limits that a method has set."""
        if not self._bases or not (narrowed := limits < self._whole.limits).any():
            return None
        offsets = (costs - limit for costs, limit in zip(self._points.T[narrowed], limits[narrowed], strict=True))
        return self._bases[np.argmin(sum(abs(each) / (np.ptp(each) or 1.0) for each in offsets))]
