"""Which design is best on which stretch of a front of two objectives."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from string import ascii_uppercase

import numpy as np

from ..core.labels import names_of
from ..core.problem import Problem
from ..core.solution import Solution


@dataclass(frozen=True)
class Stretch:
    """Neighbouring plans with one design. A design keeps its letter if it comes back on a later stretch.

    `choices` are its design variables that are not 0.
    """

    design: str
    choices: dict[str, float]
    plans: tuple[Solution, ...]


def stretches(problem: Problem, front: Sequence[Solution]) -> list[Stretch]:
    """The front must be in order. There are none without a design, or with more objectives, which have no order."""
    columns = np.flatnonzero(problem.design)
    if len(problem.objectives) != 2 or not columns.size:
        return []
    names = names_of(problem.variables)
    letters: dict[tuple[float, ...], str] = {}
    return [
        Stretch(
            letters.setdefault(design, _letter(len(letters))),
            {names[column]: value for column, value in zip(columns, design, strict=True) if value},
            tuple(plans),
        )
        for design, plans in groupby(front, key=lambda plan: tuple(plan.x[columns].tolist()))
    ]


def _letter(index: int) -> str:
    """A to Z, then AA."""
    rounds, position = divmod(index, len(ascii_uppercase))
    return (_letter(rounds - 1) if rounds else "") + ascii_uppercase[position]
