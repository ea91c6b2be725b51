"""LPs that stay in HiGHS between programs. To load and factor one takes longer than the pivots to its neighbour."""

import numpy as np

from .highs import Choices, Highs
from .layout import Layout

# One for a front's first goal, and one for its ties.
_MOST_KEPT = 2


class KeptLps:
    """For one set of choices. Whoever changes a model's bounds must set those anew before each run."""

    def __init__(self) -> None:
        self._kept: list[tuple[Layout, Highs]] = []

    def load(self, layout: Layout, choices: Choices) -> Highs:
        """The model of an earlier layout with the same matrix, changed to this one, or else a new one."""
        like = [each for each in self._kept if each[0].matrix is layout.matrix]
        self._kept = [each for each in self._kept if each[0].matrix is not layout.matrix][1 - _MOST_KEPT :]
        model = _changed(*like[0], layout) if like else Highs(layout, choices)
        self._kept.append((layout, model))
        return model


def _changed(old: Layout, model: Highs, new: Layout) -> Highs:
    if (columns := np.flatnonzero((new.lower != old.lower) | (new.upper != old.upper))).size:
        model.set_bounds(columns, new.lower[columns], new.upper[columns])
    if (rows := np.flatnonzero(new.row_upper != old.row_upper)).size:
        model.set_limits(rows, new.row_lower[rows], new.row_upper[rows])
    if (new.costs != old.costs).any():
        model.set_costs(new.costs)
    return model
