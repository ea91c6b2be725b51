"""Which design is best on which stretch of a front of two objectives."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, groupby
from string import ascii_uppercase

import numpy as np

from ..core.problem import Problem
from ..core.solution import Solution


@dataclass(frozen=True)
class Stretch:
    """Neighbouring plans with one design. A design keeps its letter if it comes back on a later stretch."""

    design: str
    plans: tuple[Solution, ...]


def stretches(problem: Problem, front: Sequence[Solution]) -> list[Stretch]:
    """The front must be in order. There are none without a design, or with more objectives, which have no order."""
    columns = np.flatnonzero(problem.design)
    if len(problem.objectives) != 2 or not columns.size:
        return []
    letters: dict[bytes, str] = {}
    # Adding 0.0 turns a negative zero into zero.
    runs = groupby(front, lambda plan: (plan.x[columns] + 0.0).tobytes())
    return [Stretch(letters.setdefault(design, letter(len(letters))), tuple(plans)) for design, plans in runs]


def choices_of(problem: Problem, plan: Solution) -> dict[str, float]:
    """Its design variables that are not 0."""
    chosen = np.logical_and(problem.design, plan.x)
    names, values = compress(problem.names, chosen.tobytes()), plan.x[chosen]
    # Sharing the one number halves the time and memory of a long front's JSON.
    return dict.fromkeys(names, 1.0) if (values == 1).all() else dict(zip(names, values.tolist(), strict=True))


def letter(index: int) -> str:
    """A to Z, then AA."""
    rounds, position = divmod(index, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[position]
