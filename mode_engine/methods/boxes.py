"""The part of objective space that no known plan dominates, as boxes.

A box is its local upper bound: it holds the points strictly below that in every objective
(Klamroth, Lacour and Vanderpooten).
"""

from collections.abc import Callable
from operator import le, lt

import numpy as np

from ..core.arrays import Flags, Floats


def in_all(left: Floats, compare: Callable[[Floats, Floats], Flags], right: Floats) -> Flags:
    """Whether the comparison holds in every objective. NumPy's own `all` is ten times slower on so short an axis."""
    holds = compare(left[..., 0], right[..., 0])
    for objective in range(1, left.shape[-1]):
        holds &= compare(left[..., objective], right[..., objective])
    return holds


def split(boxes: Floats, point: Floats) -> Floats:
    """The boxes (one a row) that are left once all that the point dominates is taken out."""
    holding, pieces = cut(boxes, point)
    return np.vstack([boxes[~holding], pieces])


def cut(boxes: Floats, point: Floats) -> tuple[Flags, Floats]:
    """Which boxes hold the point, and the pieces that replace them."""
    holding = in_all(point, lt, boxes)
    kept = [boxes[:0]]
    for objective, cost in enumerate(point) if holding.any() else ():
        pieces = boxes.compress(holding, axis=0)
        pieces[:, objective] = cost
        # Many times quicker than NumPy's `unique`, for so few rows.
        pieces = np.array(sorted(set(map(tuple, pieces.tolist()))))
        # Only a box with the same bound in this objective can hold a whole piece.
        rivals = np.concatenate([pieces, boxes.compress(~holding & (boxes[:, objective] == cost), axis=0)])
        kept.append(pieces[in_all(pieces[:, None], le, rivals).sum(axis=1) == 1])
    return holding, np.concatenate(kept)
