"""Tries cuts on the LP of a program, in rounds: each adds those that the last optimum breaks."""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, vstack

from ..core import tolerances
from ..core.arrays import Floats
from .highs import optimal_lp
from .layout import Layout
from .subproblem import Basis

# Rows, and their upper limits.
Cuts = tuple[csr_array, Floats]

_MOST_ROUNDS = 20


class Trial:
    """The `cuts` raise the LP's value from `before` by `gain`. A round in which the LP fails is left out.

    The `basis` is that of the last optimum, and ends with the cuts.
    """

    def __init__(self, layout: Layout, basis: Basis | None, deadline: float) -> None:
        self._layout, self.basis, self._deadline = layout, basis, deadline
        self.cuts: Cuts = csr_array((0, len(layout.costs))), np.zeros(0)
        self._x = self._optimum(self.cuts)
        self.before, self.gain = 0.0 if self._x is None else float(layout.costs @ self._x), 0.0

    def tighten(self, broken_by: Callable[[Floats], Cuts], least_gain: float = -math.inf) -> None:
        """Until no cut is broken, or a round gains less than that."""
        for _ in range(_MOST_ROUNDS):
            if self._x is None:
                return
            rows, limits = broken_by(self._x)
            cuts = vstack([self.cuts[0], rows], format="csr"), np.append(self.cuts[1], limits)
            if not limits.size or (x := self._optimum(cuts)) is None:
                return
            gained, self.gain = self.gain, float(self._layout.costs @ x) - self.before
            self.cuts, self._x = cuts, x
            if self.gain - gained < least_gain:
                return

    def drop_loose_cuts(self) -> None:
        """The gain stays."""
        if self._x is not None and self.basis is not None:
            rows, limits = self.cuts
            tight = rows @ self._x > limits - tolerances.FEASIBILITY
            self.cuts = rows[tight], limits[tight]
            self.basis = np.delete(self.basis, np.flatnonzero(~tight) - len(tight))

    def _optimum(self, cuts: Cuts) -> Floats | None:
        if not (lp := optimal_lp(self._layout.with_rows(*cuts), self.basis, self._deadline - time.perf_counter())):
            return None
        self.basis = lp.basis()
        return lp.solution()[0]
