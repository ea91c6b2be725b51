"""What multipliers on the rows prove about a Layout.

For any multipliers y, `costs @ x = (costs - y @ matrix) @ x + y @ (matrix @ x)`. The bounds of the columns limit the
first term, and those of the rows the second. So a wrong y from a solver can only make a bound weak, and never false.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from ..core import tolerances
from ..core.arrays import Flags, Floats
from .layout import Layout
from .program import Prices


class Prover:
    """Works on many sets of multipliers at once, one a row."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._by_column = layout, layout.matrix.T

    @cached_property
    def _sizes(self) -> csc_array:
        return abs(self._by_column)

    def bounds(self, multipliers: Floats, are_rays: Flags, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The least cost within these bounds of the columns, and the reduced costs. A ray shows no plan, or nothing."""
        layout = self._layout
        duals, costs = usable(layout, multipliers), layout.costs * ~are_rays[:, None]
        reduced = costs - (self._by_column @ duals.T).T
        terms = least_terms(reduced, lower, upper)
        # A column with no bound would turn the least rounding error into an endless one.
        if (endless := np.isinf(terms)).any():
            sizes = np.where(are_rays, np.abs(duals).max(axis=1, initial=0.0), 1.0)[:, None] + np.abs(costs)
            # The product is costly, and can only excuse more.
            if (np.abs(reduced[endless]) > tolerances.ROUNDOFF * sizes[endless]).any():
                sizes += (self._sizes @ np.abs(duals).T).T
            terms[endless & (np.abs(reduced) <= tolerances.ROUNDOFF * sizes)] = 0.0
        terms = np.hstack([terms, least_terms(duals, layout.row_lower, layout.row_upper)])
        bounds, blurs = terms.sum(axis=1), tolerances.LAST_DIGITS * np.abs(terms).sum(axis=1)
        return np.where(are_rays, np.where(bounds > blurs, np.inf, -np.inf), bounds), reduced


def prices_of(layout: Layout, duals: Floats, rows: int) -> Prices:
    """Of the last rows of an LP."""
    bounds, _ = Prover(layout).bounds(duals[None], np.zeros(1, dtype=bool), layout.lower, layout.upper)
    return Prices(float(bounds[0]), -duals[len(duals) - rows :])


def leeway(duals: Floats) -> float:
    """How far a plan can get below their bound, since it may break each row by the tolerance."""
    return float(tolerances.FEASIBILITY * np.abs(duals).sum())


def usable(layout: Layout, multipliers: Floats) -> Floats:
    """Without those that would lean on a row's missing limit."""
    least = np.where(np.isfinite(layout.row_upper), -np.inf, 0.0)
    return np.asarray(np.clip(multipliers, least, np.where(np.isfinite(layout.row_lower), np.inf, 0.0)))


def least_terms(factors: Floats, lower: Floats, upper: Floats) -> Floats:
    """The least value of each `factor * x` within the bounds."""
    return factors * np.where(factors > 0, lower, np.where(factors < 0, upper, 0.0))
