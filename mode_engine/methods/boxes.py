"""The part of objective space that no known plan dominates, as boxes.

A box is its local upper bound: it holds the points strictly below that in every objective
(Klamroth, Lacour and Vanderpooten).
"""

import numpy as np

from ..core.arrays import Flags, Floats


def split(boxes: Floats, point: Floats) -> Floats:
    """The boxes (one a row) that are left once all that the point dominates is taken out."""
    holding, pieces = cut(boxes, point)
    return np.vstack([boxes[~holding], pieces])


def cut(boxes: Floats, point: Floats) -> tuple[Flags, Floats]:
    """Which boxes hold the point, and the pieces that replace them."""
    holding = np.asarray((point < boxes).all(axis=1))
    kept = [boxes[:0]]
    for objective, cost in enumerate(point) if holding.any() else ():
        pieces = boxes[holding]
        pieces[:, objective] = cost
        # Many times quicker than NumPy's `unique`, for so few rows.
        pieces = np.array(sorted(set(map(tuple, pieces.tolist()))))
        # Only a box with the same bound in this objective can hold a whole piece.
        rivals = np.vstack([pieces, boxes[~holding & (boxes[:, objective] == cost)]])
        kept.append(pieces[(pieces[:, None] <= rivals).all(axis=2).sum(axis=1) == 1])
    return holding, np.vstack(kept)
