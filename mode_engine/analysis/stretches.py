"""Which design is best on which stretch of a front of two objectives."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from string import ascii_uppercase

import numpy as np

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
    letters: dict[tuple[float, ...], str] = {}
    runs = [(design, tuple(plans)) for design, plans in groupby(front, lambda plan: tuple(plan.x[columns].tolist()))]
    return [
        Stretch(letters.setdefault(design, letter(len(letters))), choices_of(problem, plans[0]), plans)
        for design, plans in runs
    ]


def choices_of(problem: Problem, plan: Solution) -> dict[str, float]:
    """Its design variables that are not 0."""
    chosen = np.flatnonzero(problem.design & (plan.x != 0))
    return dict(zip(map(problem.names.__getitem__, chosen.tolist()), plan.x[chosen].tolist(), strict=True))


def letter(index: int) -> str:
    """A to Z, then AA."""
    rounds, position = divmod(index, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[position]
