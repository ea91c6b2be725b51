"""The fewest sites of a kind that any plan opens. If an LP cannot do with less than 5.2 plants, a plan needs 6.

Branching is slow to show that, since with each plant that it closes, another is opened by a fraction.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ..core import tolerances
from .duals import leeway, prices_of
from .highs import PRECISE_FROM_A_BASIS, Highs
from .layout import Layout
from .subproblem import Basis, Status


def quota(layout: Layout, integers: csr_array, basis: Basis | None, pivots: int, seconds: float) -> float:
    """The least sum of those that have a 1, as far as an LP proves it within so many pivots. They are at least 0."""
    layout = replace(layout.as_lp(), costs=integers.toarray().ravel())
    lp = Highs(layout, {**PRECISE_FROM_A_BASIS, "simplex_iteration_limit": pivots})
    if basis is not None:
        lp.set_basis(basis)
    if lp.run(seconds) is not Status.OPTIMAL:
        return 0.0
    duals = lp.duals()
    least = prices_of(layout, duals, 0).bound - leeway(duals)
    return max(float(np.ceil(least - tolerances.FEASIBILITY)), 0.0)
