"""The faults of scale for which a solver's word is no proof, each with a sentence for the user."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Doubt:
    """It concerns the plans whose largest value in the `columns` is from `least` to below `most`."""

    cause: str
    columns: Flags
    least: float = 0.0
    most: float = math.inf

    def holds_for(self, x: Floats) -> bool:
        return bool(self.least <= np.abs(x[self.columns]).max() < self.most)
