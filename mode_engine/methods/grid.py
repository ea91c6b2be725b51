"""AUGMECON's grid of limits, which keeps track of the cells that past solves have answered."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..core.arrays import Flags, Floats

Cell = tuple[int, ...]

# A plan that answers many cells wastes the queue. So that is at most this share of the solves since the last such plan.
_QUEUED_SHARE = 1 / 16
# A queue gives a worker cells that are not neighbours. On a shorter axis, those are so unlike that it loses time.
_FEWEST_TO_QUEUE = 500
# Each pass costs time, since a cell is quickest after its neighbour.
_STRIDES = (64, 8, 1)


class Grid:
    """Each axis holds one objective's limits, from the loosest to the tightest."""

    def __init__(self, axes: Sequence[Floats], noise: Floats) -> None:
        self.axes, self._noise = axes, noise
        self._open = np.ones([len(axis) for axis in axes], dtype=bool)
        self._may_go_back = len(axes) == 1
        self._singles_in_a_row = 0

    @property
    def harmless_queue(self) -> int:
        """How many cells may wait for a worker."""
        return int(_QUEUED_SHARE * self._singles_in_a_row) if max(self._open.shape) >= _FEWEST_TO_QUEUE else 0

    def limits(self, cell: Cell) -> list[float]:
        return [axis[index] for axis, index in zip(self.axes, cell, strict=True)]

    def bypass(self, cell: Cell, reached: Floats) -> None:
        """The optimum of a cell is also the optimum of every tighter cell whose limits it meets."""
        ends = [
            max(start + 1, np.count_nonzero(axis >= cost - noise))
            for start, axis, cost, noise in zip(cell, self.axes, reached, self._noise, strict=True)
        ]
        self._open[tuple(map(slice, cell, ends))] = False
        # Where plans answer several cells, a search from the tight end would find each of them again and again.
        is_single = ends == [start + 1 for start in cell]
        self._may_go_back &= is_single
        self._singles_in_a_row = self._singles_in_a_row + 1 if is_single else 0

    def exit_early(self, cell: Cell) -> None:
        """Where a cell is infeasible, so is every tighter one."""
        self._open[tuple(slice(start, None) for start in cell)] = False
        self._may_go_back, self._singles_in_a_row = False, 0

    def give_up(self, cell: Cell) -> None:
        self._open[cell] = False

    def in_order(self, busy: Collection[Cell], coarse_first: bool) -> Iterator[Cell]:
        """The open cells that are not busy, from the loosest."""
        free = self._free(busy).ravel()
        for stride in _STRIDES if coarse_first else (1,):
            yield from map(self._cell_at, stride * np.flatnonzero(free[::stride]))
            free[::stride] = False

    def next_cell(self, busy: Collection[Cell]) -> Cell | None:
        """An open cell that the solves under way are unlikely to answer."""
        free = self._free(busy)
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
        return self._cell_at(position)

    def _free(self, busy: Collection[Cell]) -> Flags:
        free = self._open.copy()
        for cell in busy:
            free[cell] = False
        return free

    def _cell_at(self, position: np.intp) -> Cell:
        return tuple(map(int, np.unravel_index(position, self._open.shape)))
