"""Plans found before, from a result or from the plans.csv that --out wrote, as starts for another method."""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..core.errors import InputError, suggest
from ..core.labels import names_of
from ..core.problem import Problem
from ..core.solution import Solution
from ..methods.goals import any_plan
from ..modeling.schema import parse_number
from ..solving.stage import Stage, fences_of
from ..solving.subproblem import Scope
from .csv_sheet import read_csv
from .restrictions import located
from .results import PLANS_FILE, PLANS_HEADER, Findings

Named = Mapping[str, float]


def plans_in(source: Findings | Path) -> list[Named]:
    if isinstance(source, Findings):
        names = names_of(source.problem.variables)
        return [{names[at]: plan.x[at] for at in np.flatnonzero(plan.x)} for plan in source.solutions]
    sheet = read_csv(source / PLANS_FILE if source.is_dir() else source)
    if sheet.header != PLANS_HEADER:
        raise InputError(f"{sheet.source}: its columns are not {', '.join(PLANS_HEADER)}. Name a folder of --out.")
    plans: dict[str, dict[str, float]] = defaultdict(dict)
    for number, (plan, name, value, *_) in sheet.rows.items():
        with located(f"{sheet.source}, row {number}"):
            if name in plans[plan]:
                raise InputError(f"plan {plan} has {name} twice. Keep one of the two.")
            plans[plan][name] = parse_number(value)
    return list(plans.values())


def starts_from(problem: Problem, scope: Scope, plans: list[Named]) -> list[Solution]:
    """Those that meet the Problem and the scope. Whatever was proven of them held for another run."""
    columns = {_plain(name): at for at, name in enumerate(names_of(problem.variables))}
    stage, starts = Stage(problem, any_plan(problem), fences_of(problem, scope), scope.fixed), []
    for plan in plans:
        x = np.zeros(len(problem.lower))
        for name, value in plan.items():
            if _plain(name) not in columns:
                raise InputError(f"this case has no variable '{name}'. {suggest(name, columns)}")
            x[columns[_plain(name)]] = value
        if (checked := stage.checked(x)) is not None:
            starts.append(Solution(checked, problem.point(checked), proven=False, gap=None))
    return starts


def _plain(name: str) -> str:
    """As it comes back from a CSV file, without the mark that keeps a spreadsheet from running it."""
    return unicodedata.normalize("NFC", name).strip().removeprefix("'")
