"""A plan that has passed the check against its Problem."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .arrays import Floats
from .packed import Packed, unpacked
from .sharing import make_shareable

# Below this length, or above this share of nonzeros, packing saves too little.
_SHORTEST_PACKED, _FULLEST_PACKED = 5000, 1 / 3


@dataclass(frozen=True, eq=False)
class Solution:
    """`point` holds the costs of `x`; `Problem.values` turns them into the user's values.

    `proven`: optimal for every goal of its subproblem, within the gap in force.
    `gap`: the largest relative distance from one of those goals to its bound; None without a bound.
    `bound`: no plan of that subproblem has its first goal below this.
    `doubt`: why the solver's word on this model is no proof. Methods still take it, but users are not told so.
    """

    x: Floats
    point: Floats
    proven: bool
    gap: float | None
    bound: float = -math.inf
    doubt: str | None = None

    def __post_init__(self) -> None:
        make_shareable(self)

    def __getstate__(self) -> dict[str, object]:
        """A long `x` leaves its worker packed, and stays so: it is unpacked each time that it is read."""
        state = dict(vars(self))
        if len(self.x) >= _SHORTEST_PACKED and len((packed := self.packed).values) <= _FULLEST_PACKED * len(self.x):
            state.pop("x", None)
            state["_packed"] = packed
        return state

    # Or mypy would accept any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            return unpacked(self._packed) if name == "x" else object.__getattribute__(self, name)

    @property
    def packed(self) -> Packed:
        return vars(self).get("_packed") or Packed.of(self.x)

    @property
    def certain(self) -> bool:
        """What users see as proven."""
        return self.proven and not self.doubt

    @property
    def certain_gap(self) -> float | None:
        return None if self.doubt else self.gap


def relative_gap(value: float, bound: float) -> float | None:
    if not math.isfinite(bound):
        return None
    return float(max(0.0, value - bound) / (abs(value) or abs(bound) or 1.0))
