"""NSGA-II for any Problem. Its plans are feasible, and unproven."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Evolution:
    """Without `generations`, it goes on until its time is up or it stalls; with no time limit, for a set number.

    `seconds` limit one evolution, within the run's own time.
    """

    population: int = 100
    generations: int | None = None
    seed: int = 0
    seconds: float = math.inf
