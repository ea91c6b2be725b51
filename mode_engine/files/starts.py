"""Plans found before, from a result or from the plans.csv that --out wrote, as starts for another method."""

import csv
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..core.errors import InputError, located, suggest
from ..core.problem import Problem
from ..core.solution import Solution
from ..modeling.schema import parse_number
from ..solving.stage import fences_of
from ..solving.subproblem import Scope
from .results import PLANS_FILE, PLANS_HEADER, Findings
from .text import read_text

Named = Mapping[str, float]


def plans_in(source: Findings | Path) -> list[Named]:
    if isinstance(source, Findings):
        names = source.problem.names
        return [{names[at]: plan.x[at] for at in np.flatnonzero(plan.x)} for plan in source.solutions]
    path = source / PLANS_FILE if source.is_dir() else source
    header, *rows = list(csv.reader(read_text(path).splitlines())) or [[]]
    if header != PLANS_HEADER:
        raise InputError(f"{path}: its columns are not {', '.join(PLANS_HEADER)}. Name a folder that --out wrote.")
    plans: dict[str, dict[str, float]] = defaultdict(dict)
    for number, cells in enumerate(rows, start=2):
        with located(f"{path}, row {number}"):
            if len(cells) == len(header) and cells[1] not in plans[cells[0]]:
                plans[cells[0]][cells[1]] = parse_number(cells[2])
            elif any(cells):
                raise InputError("write one row of three cells for each variable of a plan.")
    return list(plans.values())


def starts_from(problem: Problem, scope: Scope, plans: list[Named]) -> list[Solution]:
    """Those that meet the Problem and the scope. Whatever was proven of them held for another run."""
    columns = {_plain(name): at for at, name in enumerate(problem.names)}
    starts = []
    for plan in plans:
        x = np.zeros(len(problem.lower))
        for name, value in plan.items():
            if _plain(name) not in columns:
                raise InputError(f"this case has no variable '{name}'. {suggest(name, columns)}")
            x[columns[_plain(name)]] = value
        starts.append(Solution(x, problem.point(x), proven=False, gap=None))
    return fitting(problem, scope, starts)


def fitting(problem: Problem, scope: Scope, plans: list[Solution]) -> list[Solution]:
    fences = fences_of(problem, scope)
    return [
        plan
        for plan in plans
        if all(plan.x[column] == value for column, value in scope.fixed.items())
        and all(fence.cost.within(plan.x, fence.limit) for fence in fences)
        and not problem.violation(plan.x)
    ]


def _plain(name: str) -> str:
    """As it comes back from a CSV file, without the mark that keeps a spreadsheet from running it."""
    return name.removeprefix("'")
