"""The LPs of a tree's leaves, each with a bound that its duals prove."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from .duals import least_terms, usable
from .highs import FROM_A_BASIS, Choices, Highs
from .layout import Layout
from .subproblem import Basis, Status

_CHOICES: Choices = {
    **FROM_A_BASIS,
    "presolve": "off",
    # Or the duals at a cutoff would be those of other costs.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    # Duals that are further off prove nothing where a column has no bound.
    "dual_feasibility_tolerance": tolerances.ROUNDOFF,
}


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
    def __init__(self, layout: Layout) -> None:
        self._layout, self._by_column = layout, layout.matrix.T
        self._sizes = abs(self._by_column)
        self.whole, self.pivots = np.flatnonzero(layout.integer), 0
        self._highs = Highs(replace(layout, integer=np.zeros_like(layout.integer)), _CHOICES)
        self._loaded: Basis | None = None

    def root(self, basis: Basis | None) -> Leaf:
        lower, upper = np.ceil(self._layout.lower[self.whole]), np.floor(self._layout.upper[self.whole])
        return Leaf(lower.tobytes() + upper.tobytes(), lower, upper, basis)

    def rebounded(self, leaf: Leaf) -> Leaf:
        """A leaf of another program, with what its duals prove in this one."""
        return replace(leaf, bound=self._proof(leaf)[0], branching=None)

    def solve(self, leaf: Leaf, cutoff: float, seconds: float, pivots: int) -> tuple[Leaf, Floats | None] | None:
        """With the optimum, unless the leaf is shown to have no plan below the cutoff. None if it shows neither."""
        highs = self._highs
        highs.set_bounds(self.whole, leaf.lower, leaf.upper)
        if leaf.basis is not None and leaf.basis is not self._loaded:
            highs.set_basis(leaf.basis)
        for limit in (cutoff, math.inf):
            highs.choose({"objective_bound": float(limit), "simplex_iteration_limit": pivots})
            status = highs.run(seconds)
            self.pivots, self._loaded = self.pivots + highs.pivots(), None
            if status not in (Status.OPTIMAL, Status.INFEASIBLE):
                return None
            is_empty, self._loaded = status is Status.INFEASIBLE and not highs.met_cutoff(), highs.basis()
            duals = highs.ray() if is_empty else highs.duals()
            solved = self.rebounded(replace(leaf, basis=self._loaded, duals=duals, is_empty=is_empty))
            if status is Status.OPTIMAL:
                return (solved, highs.solution()[0]) if math.isfinite(solved.bound) else None
            if solved.bound >= cutoff:
                return solved, None
        return None

    def agreed(self, leaves: Sequence[Leaf], ceiling: float) -> dict[int, float]:
        """The integers that have one value in all the leaves' plans up to the ceiling."""
        lowest, highest = np.full(len(self.whole), np.inf), np.full(len(self.whole), -np.inf)
        for leaf in leaves:
            if leaf.bound <= ceiling:
                bound, reduced = self._proof(leaf)
                lowest = np.minimum(lowest, np.where(-reduced > ceiling - bound, leaf.upper, leaf.lower))
                highest = np.maximum(highest, np.where(reduced > ceiling - bound, leaf.lower, leaf.upper))
        same = lowest == highest
        return dict(zip(self.whole[same].tolist(), lowest[same].tolist(), strict=True))

    def _proof(self, leaf: Leaf) -> tuple[float, Floats]:
        """The bound, and the integers' reduced costs."""
        layout = self._layout
        if leaf.duals is None:
            return -math.inf, np.zeros(len(self.whole))
        duals, costs = usable(layout, leaf.duals), layout.costs * (not leaf.is_empty)
        reduced = costs - self._by_column @ duals
        lower, upper = layout.lower.copy(), layout.upper.copy()
        lower[self.whole], upper[self.whole] = leaf.lower, leaf.upper
        # A column with no bound would turn the least rounding error into an endless one.
        terms, sizes = least_terms(reduced, lower, upper), np.abs(costs) + self._sizes @ np.abs(duals)
        floor = tolerances.ROUNDOFF * (np.abs(duals).max(initial=0.0) if leaf.is_empty else 1.0)
        terms[np.isinf(terms) & (np.abs(reduced) <= floor + tolerances.ROUNDOFF * sizes)] = 0.0
        sides = least_terms(duals, layout.row_lower, layout.row_upper)
        bound = float(terms.sum() + sides.sum())
        if leaf.is_empty:
            blur = tolerances.LAST_DIGITS * (np.abs(terms).sum() + np.abs(sides).sum())
            bound = math.inf if bound > blur else -math.inf
        return bound, reduced[self.whole]
