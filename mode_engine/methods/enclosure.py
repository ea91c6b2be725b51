"""What is known of a front: it lies between the plans found and the regions proven empty.

Coordinates count steps: a lattice's own, or off a lattice the least difference that is real. A region is given by
its upper corner, and holds the points strictly below that in every objective.
"""

from functools import reduce
from operator import eq, le, lt

import numpy as np

from ..core.arrays import Flags, Floats
from .boxes import cut, in_all

# Off a lattice, a shortfall of less than this many steps is noise.
_NOISE = 0.5


class Enclosure:
    """Every feasible point is at least one of `corners`, or is matched by a point found.

    A corner's entry in `gaps` is the least share of `scales` by which a point found is worse than it. So the
    largest entry bounds what any plan can gain over those found. `boxes` hold what may still be new.
    """

    def __init__(self, lowest: Floats, scales: Floats, on_lattice: Flags) -> None:
        self.lowest, self.scales = lowest, scales
        self._margin = np.where(on_lattice, 0.0, 1.0)
        self.points = np.empty((0, len(lowest)))
        self.corners, self.gaps = lowest[None], np.array([np.inf])
        self.boxes = np.full((1, len(lowest)), np.inf)
        self._empty = np.empty((0, len(lowest)))

    @property
    def gap(self) -> float:
        return float(self.gaps.max(initial=0.0))

    def add_point(self, point: Floats) -> None:
        if in_all(self.points, lt, point + _NOISE).any():
            return
        self.points = _with_rows(self.points, point[None])
        self._keep(self.corners, np.minimum(self.gaps, self._shortfall(point, self.corners)))
        holding, pieces = cut(self.boxes, point)
        inner = pieces - self._margin
        empty = (inner <= self.lowest).any(axis=1) | in_all(inner[:, None], le, self._empty).any(axis=1)
        self.boxes = np.concatenate([self.boxes.compress(~holding, axis=0), pieces[~empty]])

    def add_empty(self, regions: Floats) -> None:
        """One a row, and best the largest first."""
        self._empty = _with_rows(self._empty, regions)
        closed = in_all(self.boxes - self._margin, le, regions[:, None]).any(axis=0)
        self.boxes = self.boxes.compress(~closed, axis=0)
        # Corners are to empty regions what boxes are to points, with the signs turned.
        turned, gaps = -self.corners, self.gaps
        for region in -regions:
            inside, pieces = cut(turned, region)
            if inside.any():
                pieces = pieces[np.isfinite(pieces).all(axis=1)]
                turned = np.concatenate([turned.compress(~inside, axis=0), pieces])
                gaps = np.concatenate([gaps[~inside], np.full(len(pieces), np.nan)])
        corners, new = -turned, np.isnan(gaps)
        gaps[new] = self._shortfall(self.points, corners[new, None]).min(axis=1, initial=np.inf)
        self._keep(corners, gaps)

    def widest_box(self, corner: Floats) -> Floats | None:
        """The box around the corner whose shortest side is the longest, which is what sets its gap."""
        around = self.boxes[in_all(corner, lt, self.boxes - self._margin)]
        return around[((around - corner) / self.scales).min(axis=1).argmax()] if len(around) else None

    def is_open(self, box: Floats) -> bool:
        return bool(in_all(self.boxes, eq, box).any())

    def may_be_beaten(self, point: Floats) -> bool:
        """By a point not yet found."""
        return bool(in_all(self.corners, lt, point + _NOISE).any())

    def _shortfall(self, points: Floats, corners: Floats) -> Floats:
        behind = (points[..., objective] - corners[..., objective] for objective in range(len(self.scales)))
        shares = (each * (each >= _NOISE) / scale for each, scale in zip(behind, self.scales, strict=True))
        return np.asarray(reduce(np.maximum, shares))

    def _keep(self, corners: Floats, gaps: Floats) -> None:
        self.corners, self.gaps = corners.compress(gaps > 0, axis=0), gaps[gaps > 0]


def _with_rows(table: Floats, rows: Floats) -> Floats:
    """Stored by objective, which is how a long table is searched."""
    return np.concatenate([table.T, rows.T], axis=1, out=np.empty((table.shape[1], len(table) + len(rows)))).T
