"""The LPs of a tree's leaves, each with a bound that its duals prove."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from .duals import Prover
from .highs import PRECISE_FROM_A_BASIS, Choices, Load
from .layout import Layout
from .program import Prices
from .subproblem import Basis, Status

_CHOICES: Choices = {
    **PRECISE_FROM_A_BASIS,
    "presolve": "off",
    # Or the duals at a cutoff would be those of other costs.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
# Of leaves times rows and columns. More would not stay in the processor's cache.
_CELLS_AT_ONCE = 30_000


@dataclass(frozen=True, eq=False)
class Leaf:
    """A box of the integers, cut from the one that `root` names. Where it `is_empty`, its duals are a ray.

    One that has not been solved yet has its parent's basis and duals, and in `branching` how it came about: the side,
    the integer, and how far that was from whole.
    """

    root: bytes
    lower: Floats
    upper: Floats
    basis: Basis | None = None
    duals: Floats | None = None
    is_empty: bool = False
    bound: float = -math.inf
    branching: tuple[int, int, float] | None = None


class LeafSolver:
    def __init__(self, layout: Layout, load: Load) -> None:
        self._layout, self._prover = layout, Prover(layout)
        self.whole, self.pivots = np.flatnonzero(layout.integer), 0
        self._highs = load(layout.as_lp(), _CHOICES)

    def root(self) -> Leaf:
        lower, upper = np.ceil(self._layout.lower[self.whole]), np.floor(self._layout.upper[self.whole])
        return Leaf(lower.tobytes() + upper.tobytes(), lower, upper)

    def carried_over(self, leaves: Sequence[Leaf], before: Layout) -> list[Leaf]:
        """Leaves of another program, with what their duals prove in this one.

        Where only limits have moved, a bound moves by their prices, and an empty leaf stays so if none has loosened.
        """
        layout = self._layout
        if not layout.differs_in_limits_alone(before):
            return self._rebounded(leaves)
        rows = np.flatnonzero(layout.row_upper != before.row_upper)
        moves = layout.row_upper[rows] - before.row_upper[rows]
        shifts = np.minimum([leaf.duals[rows] for leaf in leaves if leaf.duals is not None], 0.0) @ moves
        has_loosened = bool((moves > 0).any())
        stale = [leaf for leaf in leaves if leaf.branching or (leaf.is_empty and has_loosened)]
        proven = dict(zip(stale, self._rebounded(stale), strict=True))
        moved = zip(leaves, shifts.tolist(), strict=True)
        return [proven.get(leaf) or replace(leaf, bound=leaf.bound + shift) for leaf, shift in moved]

    def _rebounded(self, leaves: Sequence[Leaf]) -> list[Leaf]:
        proofs = zip(leaves, self._proofs(leaves), strict=True)
        return [replace(leaf, bound=bound, branching=None) for leaf, (bound, _) in proofs]

    def solve(self, leaf: Leaf, cutoff: float, seconds: float, pivots: int) -> tuple[Leaf, Floats | None] | None:
        """With the optimum, unless the leaf is shown to have no plan below the cutoff. None if it shows neither."""
        highs, deadline = self._highs, time.perf_counter() + seconds
        highs.set_bounds(self.whole, leaf.lower, leaf.upper)
        if leaf.basis is not None:
            highs.set_basis(leaf.basis)
        for limit in (cutoff, math.inf):
            status = self._run(limit, deadline, pivots)
            if status not in (Status.OPTIMAL, Status.INFEASIBLE):
                return None
            is_empty, basis = status is Status.INFEASIBLE and not highs.met_cutoff(), highs.basis()
            duals = highs.ray() if is_empty else highs.duals()
            [solved] = self._rebounded([replace(leaf, basis=basis, duals=duals, is_empty=is_empty)])
            if status is Status.OPTIMAL and math.isfinite(solved.bound):
                return solved, highs.solution()[0]
            if status is Status.OPTIMAL:
                # The errors of many pivots can spoil the duals. They go once the basis is factored anew.
                highs.forget_basis()
                highs.set_basis(basis)
            elif solved.bound >= cutoff:
                return solved, None
        return None

    def _run(self, cutoff: float, deadline: float, pivots: int) -> Status:
        """From some bases HiGHS ends with no verdict. It then begins again from none, or the whole search is lost."""
        highs = self._highs
        highs.choose({"objective_bound": float(cutoff), "simplex_iteration_limit": pivots})
        status = highs.run(deadline - time.perf_counter())
        self.pivots += highs.pivots()
        if status is Status.UNKNOWN and highs.pivots() < pivots and time.perf_counter() < deadline:
            highs.forget_basis()
            status = highs.run(deadline - time.perf_counter())
            self.pivots += highs.pivots()
        return status

    def agreed(self, leaves: Sequence[Leaf], ceiling: float) -> dict[int, float]:
        """The integers that have one value in all the leaves' plans up to the ceiling."""
        lowest, highest = np.full(len(self.whole), np.inf), np.full(len(self.whole), -np.inf)
        for leaf, (bound, reduced) in zip(leaves, self._proofs(leaves), strict=True):
            lowest = np.minimum(lowest, np.where(-reduced > ceiling - bound, leaf.upper, leaf.lower))
            highest = np.maximum(highest, np.where(reduced > ceiling - bound, leaf.lower, leaf.upper))
        same = lowest == highest
        return dict(zip(self.whole[same].tolist(), lowest[same].tolist(), strict=True))

    def _proofs(self, leaves: Sequence[Leaf]) -> Iterator[tuple[float, Floats]]:
        """For each, its bound and the integers' reduced costs."""
        layout = self._layout
        at_once = _CELLS_AT_ONCE // sum(layout.matrix.shape) + 1
        for some in (leaves[first : first + at_once] for first in range(0, len(leaves), at_once)):
            lower, upper = np.tile(layout.lower, (len(some), 1)), np.tile(layout.upper, (len(some), 1))
            lower[:, self.whole], upper[:, self.whole] = [leaf.lower for leaf in some], [leaf.upper for leaf in some]
            duals, are_rays = np.array([leaf.duals for leaf in some]), np.array([leaf.is_empty for leaf in some])
            bounds, reduced = self._prover.bounds(duals, are_rays, lower, upper)
            yield from zip(bounds.tolist(), reduced[:, self.whole], strict=True)


def prices_in(leaves: Sequence[Leaf], rows: int) -> Prices:
    """Of the last rows: what holds in every one of the leaves."""
    duals = np.array([leaf.duals for leaf in leaves])
    return Prices(min(leaf.bound for leaf in leaves), -duals[:, duals.shape[1] - rows :].max(axis=0))
