"""A vector without its zeros. The plans of a large model are mostly zeros, and a front has thousands of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .arrays import Floats

# A plan is mostly read several times in a row, and at times beside another.
_KEPT_WHOLE = 4


@dataclass(frozen=True, eq=False)
class Packed:
    length: int
    positions: NDArray[np.int32]
    values: Floats

    @classmethod
    def of(cls, vector: Floats) -> "Packed":
        positions = (vector != 0).nonzero()[0]
        return cls(len(vector), positions.astype(np.int32), vector[positions])


@lru_cache(maxsize=_KEPT_WHOLE)
def unpacked(vector: Packed) -> Floats:
    whole = np.zeros(vector.length)
    whole[vector.positions] = vector.values
    # A change would be lost.
    whole.flags.writeable = False
    return whole


def as_rows(vectors: Sequence[Packed]) -> csr_array:
    values, positions = zip(*((each.values, each.positions) for each in vectors), strict=True)
    starts = np.cumsum([0, *map(len, values)], dtype=np.int32)
    return csr_array((np.concatenate(values), np.concatenate(positions), starts), (len(vectors), vectors[0].length))
