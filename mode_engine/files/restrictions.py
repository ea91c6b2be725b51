"""Reads what a user asks of plans: limits (`profit>=25e6`), fixed values (`open[Amol plant]=1`) and weights."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError, located
from ..core.labels import find_variable, name_at
from ..core.problem import Problem, Sense, objective_among
from ..modeling.schema import parse_number
from ..solving.subproblem import Scope


@dataclass(frozen=True)
class Limit:
    """On an objective's cost. `is_level`: it rules out bad values, as a reservation level does."""

    objective: int
    cost: float
    is_level: bool


def split_assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise InputError("write it as NAME=VALUE.")
    return name.strip(), value.strip()


def parse_limit(problem: Problem, text: str) -> Limit:
    parts = re.fullmatch(r"(.+?)(<=|>=)(.*)", text.strip())
    if not parts:
        raise InputError("write a limit as NAME<=VALUE or NAME>=VALUE, in quotes if a shell reads it.")
    name, relation, value = parts.groups()
    index = problem.objective_index(name.strip())
    objective = problem.objectives[index]
    return Limit(index, objective.to_cost(parse_number(value)), (relation == "<=") == (objective.sense == "min"))


def parse_level(problem: Problem, text: str) -> Limit:
    limit = parse_limit(problem, text)
    if not limit.is_level:
        objective = problem.objectives[limit.objective]
        relation = "<=" if objective.sense == "min" else ">="
        raise InputError(
            f"a reservation level is the worst value that you accept. Write {objective.name}{relation}VALUE."
        )
    return limit


def parse_levels(problem: Problem, texts: Iterable[str]) -> dict[int, float]:
    """The tightest level given for each objective."""
    levels: dict[int, float] = {}
    for text in texts:
        with located(f"require '{text}'"):
            limit = parse_level(problem, text)
        levels[limit.objective] = min(limit.cost, levels.get(limit.objective, np.inf))
    return levels


def parse_scope(problem: Problem, requires: Iterable[str], fixes: Iterable[str], prefix: str = "--") -> Scope:
    scope = Scope.whole(problem)
    for text in requires:
        with located(f"{prefix}require '{text}'"):
            limit = parse_limit(problem, text)
            objective = problem.objectives[limit.objective]
            if limit.is_level:
                scope.limits[limit.objective] = min(scope.limits[limit.objective], limit.cost)
            elif objective.coefficients[problem.envelope_columns].any():
                # A solver would meet the limit by overstating a deviation, with no change to the plan.
                raise InputError(
                    f"{objective.name} holds a risk term, so only its bad side can be limited. Turn the sign."
                )
            else:
                scope.floors[limit.objective] = max(scope.floors[limit.objective], limit.cost)
    fixed: dict[int, float] = {}
    for text in fixes:
        with located(f"{prefix}fix '{text}'"):
            column, value = _parse_fix(problem, text)
            if fixed.setdefault(column, value) != value:
                raise InputError(f"it is already fixed at {fixed[column]:g}. Keep one of the two.")
    return replace(scope, fixed=fixed)


def spelt_limit(problem: Problem, objective: int, direction: int, cost: float) -> str:
    """As it is typed. The direction is 1 for a limit on the cost, and -1 for a floor."""
    named = problem.objectives[objective]
    return f"{named.name}{'<=' if direction * named.sign > 0 else '>='}{named.to_value(cost)!r}".removesuffix(".0")


def spelt_scope(problem: Problem, scope: Scope) -> list[str]:
    limits = [
        spelt_limit(problem, objective, direction, cost)
        for direction, costs in ((1, scope.limits), (-1, scope.floors))
        for objective, cost in enumerate(costs)
        if np.isfinite(cost)
    ]
    fixed = [f"{name_at(problem.variables, at)}={value!r}".removesuffix(".0") for at, value in scope.fixed.items()]
    return [*limits, *fixed]


def is_limit(restriction: str) -> bool:
    """Of what `spelt_scope` gives. The others are fixed values."""
    return restriction.rpartition("=")[0].endswith(("<", ">"))


def as_options(restrictions: Iterable[str]) -> list[str]:
    return [word for each in restrictions for word in ("--require" if is_limit(each) else "--fix", each)]


def _parse_fix(problem: Problem, text: str) -> tuple[int, float]:
    name, number = split_assignment(text)
    column, value = find_variable(problem.variables, name), parse_number(number)
    if column in problem.envelope_columns:
        raise InputError(f"{name} follows from the other variables. Fix those instead.")
    lower, upper, whole = problem.lower[column], problem.upper[column], problem.integer[column]
    if not lower <= value <= upper or (whole and not value.is_integer()):
        raise InputError(
            f"{name} cannot be {value:g}. Use a {'whole ' if whole else ''}number from {lower:g} to {upper:g}."
        )
    return column, value


def parse_objectives(texts: Iterable[str]) -> dict[str, Sense]:
    """Each is `NAME:min` or `NAME:max`."""
    chosen: dict[str, Sense] = {}
    for text in texts:
        name, _, sense = (part.strip() for part in text.rpartition(":"))
        with located(f"--objective {text}"):
            if not name or sense.lower() not in ("min", "max"):
                raise InputError("write it as NAME:min or NAME:max.")
            if name in chosen:
                raise InputError(f"{name} is named twice. Keep one of the two.")
        chosen[name] = "min" if sense.lower() == "min" else "max"
    return chosen


def parse_numbers(text: str, option: str) -> dict[str, float]:
    """`NAME=NUMBER,...`. A comma inside a name's brackets separates nothing."""
    numbers: dict[str, float] = {}
    with located(f"{option} {text}"):
        for part in re.split(r",(?![^\[\]]*\])", text):
            name, number = split_assignment(part)
            if name in numbers:
                raise InputError(f"{name} is named twice. Keep one of the two.")
            numbers[name] = parse_number(number)
    return numbers


def parse_weights(problem: Problem, text: str, option: str) -> Floats:
    weights = parse_numbers(text, option)
    with located(f"{option} {text}"):
        return weight_vector([each.name for each in problem.objectives], weights)


def weight_vector(objectives: Sequence[str], weights: Mapping[str, float]) -> Floats:
    """An objective that is not named has weight 0."""
    vector = np.zeros(len(objectives))
    vector[[objective_among(objectives, name) for name in weights]] = list(weights.values())
    if not (np.isfinite(vector).all() and vector.min() >= 0 and vector.any()):
        raise InputError("use weights of at least 0, not all 0. Each objective's sense is already allowed for.")
    return vector
