"""AUGMECON's grid of limits, which keeps track of the cells that past solves have answered."""

from collections.abc import Collection, Iterator, Sequence
from operator import add

import numpy as np

from ..core.arrays import Flags, Floats

Cell = tuple[int, ...]

# A plan that answers many cells wastes the queue. So that is at most this share of the solves since the last such plan.
_QUEUED_SHARE = 1 / 16
# A queue gives a worker cells that are not neighbours. On a shorter axis, those are so unlike that it loses time.
_FEWEST_TO_QUEUE = 500
# Each pass costs time, since a cell is quickest after its neighbour.
_STRIDES = (64, 8, 1)
_CELLS_AT_ONCE = 1024


class Grid:
    """Each axis holds one objective's limits, from the loosest to the tightest.

    The frontier has the open cells with no open neighbour on a looser side. It spares a search through millions.
    """

    def __init__(self, axes: Sequence[Floats], noise: Floats) -> None:
        self.axes, self._noise = axes, noise
        self._open = np.ones([len(axis) for axis in axes], dtype=bool)
        self._frontier: set[Cell] = {(0,) * len(axes)}
        self._may_go_back = len(axes) == 1
        self._singles_in_a_row = self._solved = 0

    @property
    def harmless_queue(self) -> int:
        """How many cells may wait for a worker, if they go in order."""
        return int(_QUEUED_SHARE * self._singles_in_a_row) if max(self._open.shape) >= _FEWEST_TO_QUEUE else 0

    @property
    def frontier_queue(self) -> int:
        """How many may, if they lie on the frontier, where none answers another. A single axis has too few there."""
        return int(_QUEUED_SHARE * self._solved) if len(self.axes) > 1 else 0

    def limits(self, cell: Cell) -> list[float]:
        return [axis[index] for axis, index in zip(self.axes, cell, strict=True)]

    def bypass(self, cell: Cell, reached: Floats) -> None:
        """The optimum of a cell is also the optimum of every tighter cell whose limits it meets."""
        ends = [
            max(start + 1, int(np.count_nonzero(axis >= cost - noise)))
            for start, axis, cost, noise in zip(cell, self.axes, reached, self._noise, strict=True)
        ]
        self._close(cell, ends)
        # Where plans answer several cells, a search from the tight end would find each of them again and again.
        is_single = ends == [start + 1 for start in cell]
        self._may_go_back &= is_single
        self._singles_in_a_row = self._singles_in_a_row + 1 if is_single else 0

    def exit_early(self, cell: Cell) -> None:
        """Where a cell is infeasible, so is every tighter one."""
        self._close(cell, self._open.shape)
        self._may_go_back, self._singles_in_a_row = False, 0

    def give_up(self, cell: Cell) -> None:
        self._close(cell, [start + 1 for start in cell])

    def in_order(self, busy: Collection[Cell], coarse_first: bool) -> Iterator[Cell]:
        """The open cells that are not busy, from the loosest."""
        is_open, taken = self._open.ravel(), set(busy)
        loosest = int(is_open.argmax())
        for stride in _STRIDES if coarse_first else (1,):
            for first in range(loosest - loosest % stride, is_open.size, step := stride * _CELLS_AT_ONCE):
                for cell in map(self._cell_at, first + stride * is_open[first : first + step : stride].nonzero()[0]):
                    if cell not in taken:
                        taken.add(cell)
                        yield cell

    def on_frontier(self, busy: Collection[Cell]) -> Iterator[Cell]:
        """Its cells that are not busy, from the loosest."""
        for cell in sorted(self._frontier.difference(busy)):
            if self._open[cell]:
                yield cell
            else:
                self._frontier.discard(cell)

    def next_cell(self, busy: Collection[Cell]) -> Cell | None:
        """An open cell that the solves under way are unlikely to answer."""
        if cell := next(self.on_frontier(busy), None):
            return cell
        free = self._open.copy()
        for cell in busy:
            free[cell] = False
        if not (candidates := np.flatnonzero(free)).size:
            return None
        if self._may_go_back and candidates[-1] == np.flatnonzero(self._open)[-1]:
            # Two workers meet in the middle, and each goes on from a subproblem like its last.
            return self._cell_at(candidates[-1])
        # Every cell waits on a busy neighbour, so start afresh half-way through what is left.
        return self._cell_at(candidates[len(candidates) // 2])

    def _close(self, starts: Cell, ends: Sequence[int]) -> None:
        block = list(map(slice, starts, ends))
        self._open[tuple(block)] = False
        self._solved += 1
        for axis, end in enumerate(ends):
            face = self._open[(*block[:axis], slice(end, end + 1), *block[axis + 1 :])]
            for offsets in _loosest(face):
                cell = tuple(map(add, offsets, (*starts[:axis], end, *starts[axis + 1 :])))
                if not any(at and self._open[(*cell[:k], at - 1, *cell[k + 1 :])] for k, at in enumerate(cell)):
                    self._frontier.add(cell)

    def _cell_at(self, position: np.intp) -> Cell:
        return tuple(map(int, np.unravel_index(position, self._open.shape)))


def _loosest(is_open: Flags) -> Iterator[Cell]:
    """The open cells of a block that have no open neighbour on a looser side within it."""
    loosest = is_open.copy()
    for axis, length in enumerate(is_open.shape):
        if length > 1:
            loosest.swapaxes(0, axis)[1:] &= ~is_open.swapaxes(0, axis)[:-1]
    return zip(*(indices.tolist() for indices in loosest.nonzero()), strict=True)
