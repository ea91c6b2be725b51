"""An LP that stays warm in HiGHS while the bounds of its integers change, and the dive on it."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats
from .gating import flows_of
from .layout import Layout
from .program import SolverError
from .subproblem import Basis, Status
from .units import Units

if TYPE_CHECKING:
    from .highs import Load

# The simplex method wins where it needs few pivots for the LP's rows, and the barrier method elsewhere.
_PIVOTS_PER_ROW = 0.3
_FEWEST_PIVOTS = 10_000
_PIVOTS_AFTER_BARRIER = 20
# The barrier method can go on for ever.
_BARRIER_STEPS = 300
_NEARLY_UP = 0.8
# Of the fractional integers, a dive rounds at least this share at once.
_LEAST_ROUNDED = 0.05
# In a knapsack, each item that is rounded up makes a fraction of another, for thousands of steps.
_DEEP = 200


@dataclass(frozen=True, eq=False)
class Node:
    """The optimum within `lower` and `upper`. Those, `integers` and `reduced` have an entry for each integer."""

    lower: Floats
    upper: Floats
    value: float
    x: Floats
    integers: Floats
    reduced: Floats


class Relaxation:
    """The `layout` and its program count in the `units`. The plans that it gives are in the user's."""

    def __init__(self, layout: Layout, units: Units, deadline: float, basis: Basis | None, load: "Load") -> None:
        from .highs import FROM_A_BASIS  # Only workers need the tenth of a second that it takes.

        self.whole = whole = np.flatnonzero(units.problem.integer)
        self.deadline, self._costs, self._units = deadline, layout.costs, units
        self._are_choices = ~flows_of(units.problem)[whole]
        self.lower, self.upper = np.ceil(layout.lower[whole]), np.floor(layout.upper[whole])
        # A kept model has whatever bounds its last dive left.
        unknown = np.full(len(whole), np.nan)
        self._held = unknown, unknown
        self._pivots = max(_FEWEST_PIVOTS, int(_PIVOTS_PER_ROW * len(layout.row_lower)))
        limits = {"simplex_iteration_limit": self._pivots, "ipm_iteration_limit": _BARRIER_STEPS}
        self._highs = load(layout, {**FROM_A_BASIS, **limits})
        self.met_cutoff, self._first_basis, self._lost_pivots = False, basis, 0
        if basis is not None:
            self._highs.set_basis(basis)

    @property
    def expired(self) -> bool:
        return time.time() >= self.deadline

    def basis(self) -> Basis:
        return self._highs.basis()

    def solve(self, lower: Floats, upper: Floats, cutoff: float = math.inf) -> Node | None:
        """None if no value below the cutoff was found, for whatever reason."""
        if self.expired:
            return None
        changed = (lower != self._held[0]) | (upper != self._held[1])
        if changed.any():
            self._highs.set_bounds(self.whole[changed], lower[changed], upper[changed])
        self._held = lower, upper
        try:
            if self._run(cutoff) is not Status.OPTIMAL:
                self.met_cutoff |= self._highs.met_cutoff()
                return None
        except SolverError:
            return None
        x, reduced = self._highs.solution()
        value = float(self._costs @ x)
        self.met_cutoff |= value >= cutoff
        plan = self._units.plan(x[:-1])
        return Node(lower, upper, value, plan, x[self.whole], reduced[self.whole]) if value < cutoff else None

    def dive(self, node: Node | None, dead_ends: int, cutoff: float = math.inf, brief: bool = False) -> Node | None:
        """Rounds integers and solves again until all are whole. At a dead end, it tries the other way.

        Once it is deep, it tries to round all down. A `brief` one gives up if that fails, or once the dead ends have
        taken as many pivots as one LP may.
        """
        ways: list[Iterator[tuple[Floats, Floats]]] = []
        while node or ways:
            if node and (node.lower == node.upper).all():
                return node
            if node and ways and not len(ways) % _DEEP:
                down = np.clip(np.floor(node.integers + tolerances.FEASIBILITY), node.lower, node.upper)
                if (rounded := self.solve(down, down, cutoff)) or brief:
                    return rounded
            if node:
                ways.append(_roundings(node, self._are_choices))
            if not (bounds := next(ways[-1], None)):
                node = None
                ways.pop()
            elif not (node := self.solve(*bounds, cutoff)):
                dead_ends -= 1
                if dead_ends < 0 or self.expired or (brief and self._lost_pivots >= self._pivots):
                    break
        return None

    def _run(self, cutoff: float) -> Status:
        highs = self._highs
        highs.choose({"objective_bound": float(cutoff)})
        status = highs.run(self.deadline - time.time())
        pivots = 0 if status is Status.OPTIMAL else highs.pivots()
        if status is Status.UNKNOWN and not self.expired:
            status, pivots = self._run_barrier(), self._pivots
        if status is not Status.OPTIMAL:
            self._lost_pivots += pivots
        elif self._first_basis is None:
            self._first_basis = highs.basis()
        return status

    def _run_barrier(self) -> Status:
        highs = self._highs
        highs.forget_basis()
        highs.choose({"solver": "ipm", "simplex_iteration_limit": _PIVOTS_AFTER_BARRIER * self._pivots})
        status = highs.run(self.deadline - time.time())
        highs.choose({"solver": "simplex", "simplex_iteration_limit": self._pivots})
        # It leaves a basis only at an optimum, and the next LP would begin from nothing.
        if status is not Status.OPTIMAL and self._first_basis is not None:
            highs.set_basis(self._first_basis)
        return status


def _roundings(node: Node, are_choices: Flags) -> Iterator[tuple[Floats, Floats]]:
    """Narrower bounds to try, the boldest first. Whole flows wait for the choices, which mostly make them whole."""
    values = np.clip(node.integers, node.lower, node.upper)
    nearest = np.round(values)
    off = np.abs(values - nearest)
    fractional = np.flatnonzero(off > tolerances.FEASIBILITY)
    if not fractional.size:
        yield nearest, nearest
        # Failing that, a tiny value matters: it lets flow through a large coefficient.
        fractional = np.flatnonzero(off)
    if not fractional.size:
        return
    if are_choices[fractional].any():
        fractional = fractional[are_choices[fractional]]
    fractions = values[fractional] % 1
    ranked = fractional[np.argsort(-fractions, kind="stable")]
    count = max(int(np.count_nonzero(fractions > _NEARLY_UP)), math.ceil(_LEAST_ROUNDED * len(ranked)))
    for raised in [ranked[:count], ranked[:1]] if count > 1 else [ranked[:1]]:
        lower = node.lower.copy()
        lower[raised] = np.ceil(values[raised])
        yield lower, node.upper
    upper = node.upper.copy()
    upper[ranked[0]] = np.floor(values[ranked[0]])
    yield node.lower, upper
