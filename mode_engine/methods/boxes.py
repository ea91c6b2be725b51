"""The part of objective space that no known plan dominates, as boxes.

A box is its local upper bound: it holds the points strictly below that in every objective
(Klamroth, Lacour and Vanderpooten).
"""

from collections.abc import Callable
from functools import cache
from operator import le, lt

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Flags, Floats, Ints

Compare = Callable[[Floats, Floats], Flags]

# Boxes that are cut together are compared in pairs.
_MOST_CUT_AT_ONCE = 100
# With more, it pays to compare their ranks, which are short integers.
_MANY_BOXES = 150


def in_all(left: Floats, compare: Compare, right: Floats) -> Flags:
    """Whether the comparison holds in every objective. NumPy's own `all` is ten times slower on so short an axis."""
    holds = compare(left[..., 0], right[..., 0])
    for objective in range(1, left.shape[-1]):
        holds &= compare(left[..., objective], right[..., objective])
    return holds


def each_with_each(few: Floats, compare: Compare, many: Floats) -> Flags:
    """`in_all`, with a row for each of the few. NumPy is fastest along a long axis that has no strides."""
    return in_all(few[:, None], compare, np.asfortranarray(many))


def with_any(few: Floats, compare: Compare, many: Floats) -> Flags:
    """For each of the many, whether one of the few compares so with it."""
    return np.asarray(each_with_each(few, compare, many).any(axis=0))


def pairs_in(table: Flags) -> tuple[Ints, Ints]:
    """The rows and columns of what holds. NumPy's own `nonzero` is many times slower on two axes."""
    return np.divmod(table.ravel().nonzero()[0], table.shape[1] or 1)


def split(boxes: Floats, point: Floats) -> Floats:
    """The boxes (one a row) that are left once all that the point dominates is taken out."""
    gone, pieces = cut(boxes, point[None])
    return np.vstack([np.delete(boxes, gone, axis=0), pieces])


def cut(boxes: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The positions of the boxes that hold a point, and their pieces. No box may lie within another.

    Boxes that neither hold nor border a point need not be given.
    """
    given = left = np.arange(len(boxes))
    while len(points):
        at, touched = pairs_in(each_with_each(points, le, boxes))
        waiting = _must_wait(len(points), at, touched)
        cutting = ~waiting[at]
        at, touched = at[cutting], touched[cutting]
        holding, pieces = _pieces(boxes.take(touched, axis=0), points.take(at, axis=0), at)
        whole = np.bincount(touched[holding], minlength=len(boxes)) == 0
        boxes = np.concatenate([boxes.compress(whole, axis=0), pieces])
        left, points = left[whole[: len(left)]], points.compress(waiting, axis=0)
    return np.delete(given, left), boxes[len(left) :]


def _must_wait(points: int, at: Ints, touched: Ints) -> Flags:
    """Points can cut at once if no box touches two of them. The first never waits."""
    waiting = np.zeros(points, dtype=bool)
    if points > 1:
        firsts = np.full(touched.max(initial=0) + 1, points)
        np.minimum.at(firsts, touched, at)
        waiting[at[firsts[touched] < at]] = True
        waiting[at[_MOST_CUT_AT_ONCE:]] = True
        waiting[at[:1]] = False
    return waiting


def _pieces(boxes: Floats, points: Floats, owners: Ints) -> tuple[Flags, Floats]:
    """Each box is paired with a point that it holds or borders, whose number is in `owners`."""
    holding = in_all(points, lt, boxes)
    by_objective = _ranks(boxes.T) if len(boxes) > _MANY_BOXES else np.ascontiguousarray(boxes.T)
    # A box is cut short in each objective. If it exceeds another of its point in one alone, that piece lies within.
    exceeds = by_objective.compress(holding, axis=1)[:, :, None] > by_objective[:, None]
    in_one = np.add.reduce(exceeds.view(np.uint8), dtype=np.uint8) == 1
    # A lone point owns them all.
    if owners.any():
        in_one &= owners[holding, None] == owners
    exceeds &= in_one
    pieces = np.where(_each_alone(boxes.shape[1]), points[holding], boxes[holding])
    return holding, pieces[~exceeds.any(axis=2)]


def _ranks(values: Floats) -> NDArray[np.unsignedinteger]:
    distinct, ranks = np.unique(values, return_inverse=True)
    return ranks.astype(np.min_scalar_type(len(distinct)), order="C")


@cache
def _each_alone(objectives: int) -> Flags:
    return np.eye(objectives, dtype=bool)[:, None]
