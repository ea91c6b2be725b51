"""Picks points that are far apart."""

import numpy as np

from ..core.arrays import Floats

_DRAWS_PER_WEIGHT = 50
_SWAP_PASSES = 5
# A zero weight would let the Tchebycheff distance ignore an objective.
_LEAST_WEIGHT = 1e-3


def dispersed_weights(count: int, objectives: int, generator: np.random.Generator) -> Floats:
    """Positive weight vectors that sum to 1: the most different among many drawn evenly from the simplex."""
    draws = generator.dirichlet(np.ones(objectives), size=_DRAWS_PER_WEIGHT * count)
    draws = (draws + _LEAST_WEIGHT) / (1 + objectives * _LEAST_WEIGHT)
    return draws[most_different(draws, count)]


def most_different(points: Floats, count: int, keep: int | None = None) -> list[int]:
    """The positions of up to `count` points, `keep` among them.

    It takes the point farthest from those taken, again and again. Then it swaps any one for a point that is
    farther from the rest, which evens out the gaps that halving leaves.
    """
    if len(points) <= count:
        return list(range(len(points)))
    taken = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()) if keep is None else keep]

    def distances_to(positions: list[int]) -> Floats:
        return np.asarray(np.linalg.norm(points[:, None] - points[positions], axis=2).min(axis=1))

    while len(taken) < count:
        taken.append(int(distances_to(taken).argmax()))
    for _ in range(_SWAP_PASSES if count > 1 else 0):
        for place in range(0 if keep is None else 1, count):
            taken[place] = int(distances_to(taken[:place] + taken[place + 1 :]).argmax())
    return sorted(taken)
