"""The part of objective space that no known plan dominates, as boxes.

A box is its local upper bound: it holds the points strictly below that in every objective
(Klamroth, Lacour and Vanderpooten).
"""

from collections.abc import Callable
from functools import cache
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
    """Which boxes hold the point, and the pieces that replace them. No box may lie within another."""
    holding = in_all(point, lt, boxes)
    held = boxes.compress(holding, axis=0)
    if not len(held):
        return holding, held
    # For each objective, the boxes cut short in it.
    pieces = np.where(_each_alone(len(point)), point, held)
    # A whole piece can lie only within another of its objective, or in a box with the point on its border.
    bordering = boxes.compress(in_all(point, le, boxes) ^ holding, axis=0)
    rivals = np.concatenate([pieces, bordering[None].repeat(len(point), axis=0)], axis=1)
    return holding, pieces[in_all(pieces[:, :, None], le, rivals[:, None]).sum(axis=2) == 1]


@cache
def _each_alone(objectives: int) -> Flags:
    return np.eye(objectives, dtype=bool)[:, None]
