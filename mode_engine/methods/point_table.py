"""A long table of points that changes a few rows at a time, and finds the rows that compare with others."""

from collections.abc import Iterator
from operator import le, lt

import numpy as np

from ..core.arrays import Flags, Floats, Ints, rows_at
from .boxes import Compare, each_with_each, in_all, pairs_in
from .sieve import Sieve

# Of the rows, about this share is left free for new ones, and as many may be dropped before the table is copied.
_SPARE = 0.125
# Fewer rows, or fewer pairs of points and rows, are compared sooner than sieved.
_FEWEST_SIEVED, _FEWEST_PAIRS_SIEVED = 600, 30_000
# Compared at once, since all of them may match.
_MOST_PAIRS = 1_000_000


class PointTable:
    """`rows` are stored by column, in the order of their coming. Free ones hold NaN, which fails every comparison.

    A point matches a row if `compare`, such as `lt`, holds in every objective. Further columns do not count.
    """

    rows: Floats
    _end: int
    _dropped: int
    _sieve: Sieve | None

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

    def matches(self, points: Floats, compare: Compare) -> Iterator[tuple[Ints, Ints]]:
        """The positions of points and of their rows, in pairs, some at a time."""
        rows = self.rows[:, : points.shape[1]]
        for first in range(0, len(points), step := _MOST_PAIRS // (len(rows) or 1) + 1):
            some = points[first : first + step]
            if len(self) < _FEWEST_SIEVED or len(some) * len(self) < _FEWEST_PAIRS_SIEVED:
                at, positions = pairs_in(each_with_each(some, compare, rows))
            else:
                at, positions = self._sieved(some, compare, rows)
            yield first + at, positions

    def matched_rows(self, points: Floats, compare: Compare) -> Ints:
        """Their positions, in order."""
        matched = np.zeros(self._end, dtype=bool)
        for _, positions in self.matches(points, compare):
            matched[positions] = True
        return matched.nonzero()[0]

    def has_match(self, points: Floats, compare: Compare) -> Flags:
        matched = np.zeros(len(points), dtype=bool)
        for at, _ in self.matches(points, compare):
            matched[at] = True
        return matched

    def _sieved(self, points: Floats, compare: Compare, rows: Floats) -> tuple[Ints, Ints]:
        self._sieve = self._sieve or Sieve(rows[: self._end], len(rows))
        self._sieve.enter(rows[: self._end])
        at, positions = self._sieve.passing(points, above=compare in (le, lt))
        holds = in_all(points.take(at, axis=0), compare, rows_at(rows, positions))
        return at[holds], positions[holds]

    def _fill(self, old: Floats, new: Floats) -> None:
        self._end, self._dropped, self._sieve = len(old) + len(new), 0, None
        self.rows = np.full((int((1 + _SPARE) * self._end), old.shape[1]), np.nan, order="F")
        self.rows[: len(old)], self.rows[len(old) : self._end] = old, new
