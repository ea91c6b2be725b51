"""Settles which objectives a user's own model has, and writes them so that their lattices show."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..core.errors import InputError, suggest
from ..core.labels import find_variable, names_of
from ..core.linear import Linear
from ..core.problem import Objective, Problem, Sense

# A chain of definitions is followed this far.
_MOST_LEVELS = 20


def with_objectives(problem: Problem, chosen: Mapping[str, Sense]) -> Problem:
    """The chosen objectives and variables, in that order; with none chosen, the model's own objectives."""
    for name, count in Counter(each.name for each in problem.objectives).items():
        if count > 1:
            raise InputError(f"{count} objectives are named '{name}'. Give each its own name.")
    objectives = [_find(problem, name, sense) for name, sense in chosen.items()] or problem.objectives
    definitions = _definitions(problem) if problem.integer.any() else []
    return replace(problem, objectives=tuple(_in_integers(problem, each, definitions) for each in objectives))


def _find(problem: Problem, name: str, sense: Sense) -> Objective:
    for objective in problem.objectives:
        if objective.name == name:
            return replace(objective, sense=sense)
    names = problem.names
    coefficients = np.zeros(len(names))
    try:
        coefficients[find_variable(problem.variables, name)] = 1.0
    except InputError:
        if name in names:
            raise
        if name in names_of(problem.constraints):
            raise InputError(
                f"'{name}' is a constraint. To optimise it, set a variable equal to it in the model and name that."
            ) from None
        valid = [*(each.name for each in problem.objectives), *names]
        raise InputError(f"there is no objective or variable '{name}'. {suggest(name, valid)}") from None
    return Objective(name, sense, coefficients)


def _definitions(problem: Problem) -> list[tuple[int, int]]:
    """Pairs of a continuous column and an equation that gives it from integers, fixed columns and earlier pairs."""
    equations = np.flatnonzero(problem.row_lower == problem.row_upper)
    pattern = (problem.matrix[equations] != 0).astype(np.intp)
    unknown = ~problem.integer & (problem.lower != problem.upper)
    pairs: list[tuple[int, int]] = []
    for _ in range(_MOST_LEVELS):
        defining = pattern @ unknown.astype(np.intp) == 1
        columns = (pattern @ np.where(unknown, np.arange(len(unknown)), 0))[defining]
        if not columns.size:
            break
        pairs += dict(zip(columns.tolist(), equations[defining].tolist(), strict=True)).items()
        unknown[columns] = False
    return pairs


def _in_integers(problem: Problem, objective: Objective, definitions: list[tuple[int, int]]) -> Objective:
    """An equal objective without continuous variables, if there is one on a lattice.

    Exports often minimise a continuous `z` with `z = sum(...)`, or carry a constant as a fixed variable.
    """
    if not objective.coefficients[~problem.integer].any():
        return objective
    coefficients, constant, matrix = objective.coefficients.copy(), objective.constant, problem.matrix
    for column, row in reversed(definitions):
        if coefficients[column]:
            entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
            columns, factors = matrix.indices[entries], matrix.data[entries]
            multiple = coefficients[column] / factors[columns == column][0]
            coefficients[columns] -= multiple * factors
            coefficients[column] = 0.0
            constant += multiple * problem.row_lower[row]
    fixed = problem.lower == problem.upper
    constant += coefficients[fixed] @ problem.lower[fixed]
    coefficients[fixed] = 0.0
    if not Linear.of(coefficients, problem.integer).on_lattice:
        return objective
    return replace(objective, coefficients=coefficients, constant=float(constant))
