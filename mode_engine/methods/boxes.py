"""The part of objective space that no known plan dominates, as boxes.

A box is its local upper bound: it holds the points strictly below that in every objective
(Klamroth, Lacour and Vanderpooten).
"""

import moocore
import numpy as np

from ..core.arrays import Floats


def split(boxes: Floats, point: Floats) -> Floats:
    """The boxes (one a row) that are left once all that the point dominates is taken out."""
    holding = (point < boxes).all(axis=1)
    if not holding.any():
        return boxes
    pieces = [np.where(side, point, boxes[holding]) for side in np.eye(len(point), dtype=bool)]
    boxes = np.vstack([boxes[~holding], *pieces])
    # Ranks stand in for the bounds, some of which are infinite.
    ranks = np.column_stack([np.unique(column, return_inverse=True)[1] for column in boxes.T])
    return np.asarray(boxes[moocore.is_nondominated(ranks, maximise=True)])
