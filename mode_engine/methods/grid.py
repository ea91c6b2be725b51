"""AUGMECON's grid of limits, which keeps track of the cells that past solves have answered."""

from collections.abc import Collection, Sequence

import numpy as np

from ..core.arrays import Floats

Cell = tuple[int, ...]


class Grid:
    """Each axis holds one objective's limits, from the loosest to the tightest."""

    def __init__(self, axes: Sequence[Floats], noise: Floats) -> None:
        self.axes, self._noise = axes, noise
        self._open = np.ones([len(axis) for axis in axes], dtype=bool)
        self._may_go_back = len(axes) == 1

    def limits(self, cell: Cell) -> Floats:
        return np.array([axis[index] for axis, index in zip(self.axes, cell, strict=True)])

    def bypass(self, cell: Cell, reached: Floats) -> None:
        """The optimum of a cell is also the optimum of every tighter cell whose limits it meets."""
        ends = [
            max(start + 1, np.count_nonzero(axis >= cost - noise))
            for start, axis, cost, noise in zip(cell, self.axes, reached, self._noise, strict=True)
        ]
        self._open[tuple(map(slice, cell, ends))] = False
        # Where plans answer several cells, a search from the tight end would find each of them again and again.
        self._may_go_back &= ends[0] == cell[0] + 1

    def exit_early(self, cell: Cell) -> None:
        """Where a cell is infeasible, so is every tighter one."""
        self._open[tuple(slice(start, None) for start in cell)] = False
        self._may_go_back = False

    def give_up(self, cell: Cell) -> None:
        self._open[cell] = False

    def next_cell(self, busy: Collection[Cell]) -> Cell | None:
        """An open cell that the solves under way are unlikely to answer."""
        free = self._open.copy()
        for cell in busy:
            free[cell] = False
        frontier = free.copy()
        for axis in range(free.ndim):
            np.moveaxis(frontier, axis, 0)[1:] &= ~np.moveaxis(self._open, axis, 0)[:-1]
        if frontier.any():
            position = frontier.argmax()
        elif self._may_go_back and free.any() and free[last := np.flatnonzero(self._open)[-1]]:
            # Two workers meet in the middle, and each goes on from a subproblem like its last.
            position = last
        elif free.any():
            # Every cell waits on a busy neighbour, so start afresh half-way through what is left.
            candidates = np.flatnonzero(free)
            position = candidates[len(candidates) // 2]
        else:
            return None
        return tuple(int(index) for index in np.unravel_index(position, free.shape))
