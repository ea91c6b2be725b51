"""What is known of a front: it lies between the plans found and the regions proven empty.

Coordinates count steps: a lattice's own, or off a lattice the least difference that is real. A region is given by
its upper corner, and holds the points strictly below that in every objective.
"""

from collections.abc import Iterator, Sequence
from operator import ge, gt, le, lt

import numpy as np

from ..core.arrays import Flags, Floats, Ints, rows_at
from .boxes import cut, in_all, with_any
from .point_table import PointTable

# Off a lattice, a shortfall of less than this many steps is noise.
_NOISE = 0.5
# Fewer cost little, and later points may close their gaps altogether.
_MANY_CORNERS = 2000
# About so many of the widest gaps are enough to fill a queue.
_FIRST_LOT = 1000


class Enclosure:
    """Every feasible point is at least one of `corners`, or is matched by a point found.

    A corner's entry in `gaps` is the least share of `scales` by which a point found is worse than it. So the
    largest, `gap`, bounds what any plan can gain over those found. `boxes` hold what may still be new.
    Of many corners, those with a gap below the `tolerance` are dropped, and only their largest gap is kept.
    """

    def __init__(self, lowest: Floats, scales: Floats, on_lattice: Flags, tolerance: float = 0.0) -> None:
        self.lowest, self.scales = lowest, scales
        self._tolerance, self._dropped_gap = tolerance, 0.0
        self._margin = np.where(on_lattice, 0.0, 1.0)
        self._points = PointTable(np.empty((0, len(lowest))))
        # Corners are to empty regions what boxes are to points, with the signs turned. The last column has the gaps.
        self._turned = PointTable(np.append(-lowest, np.inf)[None])
        self._boxes = PointTable(np.full((1, len(lowest)), np.inf))
        self._empty = PointTable(np.empty((0, len(lowest))))
        self.gap = np.inf

    @property
    def points(self) -> Floats:
        return self._points.rows[: len(self._points)]

    @property
    def boxes(self) -> Floats:
        return self._boxes.in_use

    @property
    def corners(self) -> Floats:
        return -self._turned.in_use[:, :-1]

    @property
    def gaps(self) -> Floats:
        return self._turned.in_use[:, -1]

    def add(self, points: Floats, empty: Sequence[Floats]) -> None:
        """Points found, and regions that hold no others. Many at once cost far less than one at a time."""
        known, regions = len(self.points), np.array(empty).reshape(-1, len(self.lowest))
        self._empty.extend(regions)
        if len(points):
            self._add_points(points)
        # Only the second test may decide: a margin that is added can round otherwise than one that is taken off.
        near = self._boxes.matched_rows(regions + 2 * self._margin, ge)
        self._boxes.drop(near[with_any(regions, ge, rows_at(self._boxes.rows, near) - self._margin)])
        self._move_corners(regions, self.points[known:])

    def _add_points(self, points: Floats) -> None:
        points = points[~self._points.has_match(points + _NOISE, gt)]
        if len(points) > 1:
            points = points[~np.tril(in_all(points, lt, points[:, None] + _NOISE), -1).any(axis=1)]
        self._points.extend(points)
        gone, pieces = _cut(self._boxes, points)
        inner = pieces - self._margin
        empty = ~in_all(inner, gt, self.lowest) | self._empty.has_match(inner, le)
        self._boxes.drop(gone)
        self._boxes.extend(pieces[~empty])

    def _move_corners(self, regions: Floats, points: Floats) -> None:
        """The `points` are those that the gaps do not count yet."""
        turned, gaps = self._turned.rows[:, :-1], self._turned.rows[:, -1]
        gone, pieces = _cut(self._turned, -regions)
        # A piece's gap is at most that of the corner that it came from.
        widest = gaps[gone].max(initial=0.0)
        self._turned.drop(gone)
        for at, corner in self._turned.matches(self._reach(self.gap) - points, gt):
            np.minimum.at(gaps, corner, self._gaps_between(-rows_at(turned, corner), rows_at(points, at)))
        pieces = pieces[np.isfinite(pieces).all(axis=1)]
        self._turned.extend(np.column_stack([pieces, self._gaps_of(-pieces, widest)]))
        gaps = self._turned.rows[:, -1]
        closed = gaps == 0
        if self._dropped_gap or len(self._turned) > _MANY_CORNERS:
            closed |= gaps < self._tolerance
            self._dropped_gap = gaps[closed].max(initial=self._dropped_gap)
        self._turned.drop(closed.nonzero()[0])
        self.gap = float(np.fmax.reduce(gaps, initial=self._dropped_gap))

    def widest_first(self) -> Iterator[tuple[Floats, Floats]]:
        """The corners whose gaps reach the tolerance, with those gaps. In two lots, since the first mostly serves."""
        rows = self._turned.rows
        gaps = rows[:, -1]
        wide = widest = gaps >= self._tolerance
        if stride := len(gaps) // _FIRST_LOT:
            # A sample places the lot's narrowest gap well enough. NaN sorts last.
            rank = (_FIRST_LOT - 1) // stride
            widest = wide & ~(gaps < -np.partition(-gaps[::stride], rank)[rank])
        for lot in (widest, wide & ~widest):
            order = lot.nonzero()[0][np.argsort(-gaps[lot], kind="stable")]
            yield -rows_at(rows[:, :-1], order), gaps[order]

    def widest_box(self, corner: Floats) -> Floats | None:
        """The box around the corner whose shortest side is the longest, which is what sets its gap."""
        around = rows_at(self._boxes.rows, self._boxes.matched_rows(corner[None], lt))
        if self._margin.any():
            around = around[in_all(corner, lt, around - self._margin)]
        if len(around) < 2:
            return around[0] if len(around) else None
        return np.asarray(around[((around - corner) / self.scales).min(axis=1).argmax()])

    def still_open(self, boxes: Floats) -> Floats:
        """Of earlier boxes. Since none lay within another, each can only lie within itself."""
        return np.asarray(boxes[self._boxes.has_match(boxes, le)])

    def may_be_beaten(self, point: Floats) -> bool:
        """By a point not yet found."""
        return bool(self._dropped_gap or self._turned.has_match(-point[None] - _NOISE, lt))

    def _reach(self, gap: float) -> Floats:
        """A point that is further behind a corner cannot narrow such a gap."""
        return _NOISE + gap * self.scales

    def _gaps_of(self, corners: Floats, widest: float) -> Floats:
        """None of them is wider than `widest`."""
        if not self._margin.any() and len(self._boxes) < len(self._points):
            return self._gaps_in_boxes(corners)
        gaps = np.full(len(corners), np.inf)
        for at, point in self._points.matches(corners + self._reach(widest), ge):
            np.minimum.at(gaps, at, self._gaps_between(rows_at(corners, at), rows_at(self._points.rows, point)))
        return gaps

    def _gaps_in_boxes(self, corners: Floats) -> Floats:
        """Only the few boxes around a corner count. Off a lattice they cannot tell: thin ones are closed."""
        gaps = np.zeros(len(corners))
        for at, box in self._boxes.matches(corners, lt):
            sides = (rows_at(self._boxes.rows, box) - rows_at(corners, at)) / self.scales
            np.maximum.at(gaps, at, sides.min(axis=1))
        return gaps

    def _gaps_between(self, corners: Floats, points: Floats) -> Floats:
        """Of each corner to the point in the same row."""
        behind = points - corners
        return np.asarray((np.where(behind < _NOISE * self._margin, 0.0, behind) / self.scales).max(axis=1))


def _cut(table: PointTable, points: Floats) -> tuple[Ints, Floats]:
    near = table.matched_rows(points, le)
    gone, pieces = cut(table.rows[near, : points.shape[1]], points)
    return near[gone], pieces
