"""The fewest sites of a kind that any plan opens. If an LP cannot do with less than 5.2 plants, a plan needs 6.

Branching is slow to show that, since with each plant that it closes, another is opened by a fraction.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ..core import tolerances
from .duals import leeway, prices_of
from .highs import optimal_lp
from .layout import Layout
from .subproblem import Basis


def quota(layout: Layout, integers: csr_array, basis: Basis | None, pivots: int, seconds: float) -> float:
    """The least sum of those that have a 1, as far as an LP proves it within so many pivots. They are at least 0."""
    layout = replace(layout.as_lp(), costs=integers.toarray().ravel())
    if not (lp := optimal_lp(layout, basis, seconds, pivots)):
        return 0.0
    duals = lp.duals()
    least = prices_of(layout, duals, 0).bound - leeway(duals)
    return max(float(np.ceil(least - tolerances.FEASIBILITY)), 0.0)
