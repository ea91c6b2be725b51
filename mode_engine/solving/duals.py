"""What multipliers on the rows prove about a Layout.

For any multipliers y, `costs @ x = (costs - y @ matrix) @ x + y @ (matrix @ x)`. The bounds of the columns limit the
first term, and those of the rows the second. So a wrong y from a solver can only make a bound weak, and never false.
"""

import numpy as np

from ..core.arrays import Floats
from .layout import Layout


def usable(layout: Layout, multipliers: Floats) -> Floats:
    """Without those that would lean on a row's missing limit."""
    least = np.where(np.isfinite(layout.row_upper), -np.inf, 0.0)
    return np.asarray(np.clip(multipliers, least, np.where(np.isfinite(layout.row_lower), np.inf, 0.0)))


def least_terms(factors: Floats, lower: Floats, upper: Floats) -> Floats:
    """The least value of each `factor * x` within the bounds."""
    return factors * np.where(factors > 0, lower, np.where(factors < 0, upper, 0.0))
