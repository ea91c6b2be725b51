"""Where a Run keeps what it finds, and finds what earlier runs have kept."""

import heapq
import itertools
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ..core.solution import Solution
from .subproblem import Options, Outcome, Subproblem

Solve = tuple[Subproblem, Options, Outcome]


class Recalled(NamedTuple):
    """`place` is that in the order in which the solves finished. Quick ones that came together share a `batch`."""

    place: int
    batch: int | None
    outcome: Outcome


class Memory(Protocol):
    def recall(self, subproblem: Subproblem, options: Options) -> Recalled | None:
        """A finished solve that answers it."""

    def note(self, solves: Sequence[Solve], quick: bool) -> None:
        """Only `quick` solves come several at a time."""

    def keep(self, plans: Sequence[Solution]) -> None:
        """A heuristic's best plans so far, in place of those that it gave before."""


class Replay:
    """Hands out recalled answers in their old order and their old batches, so that a method takes its old path."""

    def __init__(self) -> None:
        self._waiting: list[tuple[int, int, Subproblem, Recalled]] = []
        self._arrivals = itertools.count()

    def __len__(self) -> int:
        return len(self._waiting)

    def add(self, subproblem: Subproblem, recalled: Recalled) -> None:
        heapq.heappush(self._waiting, (recalled.place, next(self._arrivals), subproblem, recalled))

    def next_batch(self) -> tuple[list[tuple[Subproblem, Outcome]], bool]:
        """And whether its solves were quick."""
        batch, taken = self._waiting[0][-1].batch, [heapq.heappop(self._waiting)]
        while batch is not None and self._waiting and self._waiting[0][-1].batch == batch:
            taken.append(heapq.heappop(self._waiting))
        return [(subproblem, recalled.outcome) for *_, subproblem, recalled in taken], batch is not None
