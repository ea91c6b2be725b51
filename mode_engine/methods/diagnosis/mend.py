"""Finds the least change to some figures that gives a Problem a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...core import tolerances
from ...core.arrays import least_in_rows, power_of_two
from ...core.rules import Rule
from ...solving.run import Run
from .variants import minimum, widened

# A change counts in units at most so much smaller than its row's coefficients, or those would act as big Ms.
_SMALLER = 1e4


@dataclass(frozen=True)
class Mend:
    """By how much each figure is eased. `least`: no smaller sum of them will do."""

    amounts: dict[Rule, float]
    least: bool


def mend(run: Run, rules: Sequence[tuple[int, Rule]], deadline: float) -> Mend | None:
    """Each rule comes with a row. None if easing these is not enough, or if the time runs out."""
    problem = run.problem
    figures: dict[tuple[str, str, str | None], tuple[int, Rule]] = {}
    columns = [figures.setdefault((each.kind, each.item, each.eased_by), (len(figures), each))[0] for _, each in rules]
    rows, units = [row for row, _ in rules], np.full(len(figures), np.inf)
    np.minimum.at(units, columns, least_in_rows(problem.matrix)[rows] / _SMALLER)
    units = power_of_two(np.maximum(np.nan_to_num(units, posinf=1.0), 1.0))
    steps = np.array([-1.0 if rule.eased_by == "raising" else 1.0 for _, rule in rules]) * units[columns]
    slacks = csr_array((steps, (rows, columns)), (len(problem.row_lower), len(figures)))
    costs = np.append(np.zeros(len(problem.lower)), units)
    plan = minimum(run, widened(problem, slacks, np.full(len(figures), np.inf)), costs, deadline).solution
    if not plan:
        return None
    eased = plan.x[len(problem.lower) :] * units
    amounts = {rule: float(eased[at]) for at, rule in figures.values() if eased[at] > tolerances.ZERO * eased.max()}
    return Mend(amounts, plan.certain and not plan.gap) if amounts else None
