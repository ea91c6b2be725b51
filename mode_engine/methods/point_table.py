"""A long table of points that changes a few rows at a time."""

import numpy as np

from ..core.arrays import Floats, Ints, rows_at

# Of the rows, about this share is left free for new ones, and as many may be dropped before the table is copied.
_SPARE = 0.125


class PointTable:
    """`rows` are stored by column, in the order of their coming. Free ones hold NaN, which fails every comparison."""

    rows: Floats
    _end: int
    _dropped: int

    def __init__(self, rows: Floats) -> None:
        self._fill(rows, rows[:0])

    def __len__(self) -> int:
        return self._end - self._dropped

    @property
    def in_use(self) -> Floats:
        return rows_at(self.rows, (~np.isnan(self.rows[:, 0])).nonzero()[0])

    def drop(self, positions: Ints) -> None:
        """Of distinct rows in use. The others keep their positions until the next `extend`."""
        self.rows[positions] = np.nan
        self._dropped += len(positions)

    def extend(self, new: Floats) -> None:
        end = self._end + len(new)
        if end > len(self.rows) or self._dropped > _SPARE * end:
            self._fill(self.in_use, new)
        else:
            self.rows[self._end : end], self._end = new, end

    def _fill(self, old: Floats, new: Floats) -> None:
        self._end, self._dropped = len(old) + len(new), 0
        self.rows = np.full((int((1 + _SPARE) * self._end), old.shape[1]), np.nan, order="F")
        self.rows[: len(old)], self.rows[len(old) : self._end] = old, new
