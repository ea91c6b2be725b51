"""What is known of a front: it lies between the plans found and the regions proven empty.

Coordinates count steps: a lattice's own, or off a lattice the least difference that is real. A region is given by
its upper corner, and holds the points strictly below that in every objective.
"""

from collections.abc import Iterator, Sequence
from operator import eq, ge, gt, le, lt

import numpy as np

from ..core.arrays import Flags, Floats, rows_at, with_rows
from .boxes import cut, each_with_each, in_all, with_any
from .point_table import PointTable

# Off a lattice, a shortfall of less than this many steps is noise.
_NOISE = 0.5
# Of corners and points or boxes, compared at once.
_MOST_PAIRS = 100_000
# To work out a gap from. With more than three objectives, boxes can far outnumber points.
_BOXES_AS_DEAR_AS_A_POINT = 3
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
        self.points = np.empty((0, len(lowest)))
        # Corners are to empty regions what boxes are to points, with the signs turned. The last column has the gaps.
        self._turned = PointTable(np.append(-lowest, np.inf)[None])
        self._boxes = PointTable(np.full((1, len(lowest)), np.inf))
        self._empty = np.empty((0, len(lowest)))
        self.gap = np.inf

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
        self._empty = with_rows(self._empty, regions)
        if len(points):
            self._add_points(points)
        self._boxes.drop(with_any(regions, ge, self._inner_boxes).nonzero()[0])
        self._move_corners(regions, known)

    @property
    def _inner_boxes(self) -> Floats:
        return self._boxes.rows - self._margin if self._margin.any() else self._boxes.rows

    def _add_points(self, points: Floats) -> None:
        points = points[~each_with_each(points + _NOISE, gt, self.points).any(axis=1)]
        if len(points) > 1:
            points = points[~np.tril(in_all(points, lt, points[:, None] + _NOISE), -1).any(axis=1)]
        self.points = with_rows(self.points, points)
        gone, pieces = cut(self._boxes.rows, points)
        inner = pieces - self._margin
        empty = ~in_all(inner, gt, self.lowest) | each_with_each(inner, le, self._empty).any(axis=1)
        self._boxes.drop(gone)
        self._boxes.extend(pieces[~empty])

    def _move_corners(self, regions: Floats, known: int) -> None:
        """The first `known` points are those that the gaps already count."""
        turned, gaps = self._turned.rows[:, :-1], self._turned.rows[:, -1]
        gone, pieces = cut(turned, -regions)
        self._turned.drop(gone)
        if len(points := self.points[known:]):
            # Only a point within a corner's gap can narrow it, and no gap is wider than `gap`.
            nearer = with_any(_NOISE + self.gap * self.scales - points, gt, turned).nonzero()[0]
            gaps[nearer] = np.minimum(gaps[nearer], self._gaps_of(-rows_at(turned, nearer), points))
        pieces = pieces[np.isfinite(pieces).all(axis=1)]
        self._turned.extend(np.column_stack([pieces, self._gaps_of_new(-pieces)]))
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
        around = self._boxes.rows[in_all(corner, lt, self._inner_boxes).nonzero()[0]]
        if len(around) < 2:
            return around[0] if len(around) else None
        return np.asarray(around[((around - corner) / self.scales).min(axis=1).argmax()])

    def is_open(self, box: Floats) -> bool:
        return bool(in_all(self._boxes.rows, eq, box).any())

    def may_be_beaten(self, point: Floats) -> bool:
        """By a point not yet found."""
        return bool(self._dropped_gap or in_all(self._turned.rows[:, :-1], gt, -point - _NOISE).any())

    def _gaps_of_new(self, corners: Floats) -> Floats:
        if not len(corners):
            return np.empty(0)
        if not self._margin.any() and len(self._boxes) <= _BOXES_AS_DEAR_AS_A_POINT * len(self.points):
            return self._gaps_in_boxes(corners)
        # A piece's gap is at most that of the corner that it came from, so most points are too far to count.
        near = in_all(self.points - _NOISE, le, corners.max(axis=0) + self.gap * self.scales)
        return self._gaps_of(corners, self.points[near])

    def _gaps_in_boxes(self, corners: Floats) -> Floats:
        """Only the few boxes around a corner count. Off a lattice they cannot tell: thin ones are closed."""
        boxes = self._boxes.rows
        # A flag takes an eighth of a number's memory.
        if len(corners) > 1 and len(corners) * len(boxes) > 8 * _MOST_PAIRS:
            return np.concatenate([self._gaps_in_boxes(half) for half in np.array_split(corners, 2)])
        inside, around = np.divmod(np.flatnonzero(each_with_each(corners, lt, boxes)), len(boxes) or 1)
        gaps = np.zeros(len(corners))
        np.maximum.at(gaps, inside, np.minimum.reduce(((boxes[around] - corners[inside]) / self.scales).T))
        return gaps

    def _gaps_of(self, corners: Floats, points: Floats) -> Floats:
        if len(corners) > 1 and len(corners) * len(points) > _MOST_PAIRS:
            return np.concatenate([self._gaps_of(half, points) for half in np.array_split(corners, 2)])
        # In place, since this is the one step whose work grows with both the corners and the points.
        shares, behind = np.zeros((2, len(corners), len(points)))
        for objective, scale in enumerate(self.scales):
            np.subtract(points[:, objective], corners[:, objective, None], out=behind)
            if self._margin[objective]:
                behind[behind < _NOISE] = 0.0
            np.maximum(shares, np.divide(behind, scale, out=behind), out=shares)
        return np.asarray(shares.min(axis=1, initial=np.inf))
