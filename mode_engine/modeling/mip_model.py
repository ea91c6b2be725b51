"""Copies a user's `mip.Model` into a Problem, without changing it."""

import math
import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TypeAlias

import mip

from ..core.errors import InputError, suggest
from ..core.problem import Problem, Sense
from .labelled import Term
from .objectives import with_objectives
from .plain import PlainModel, PlainObjective, as_bound, as_coefficient

Aim: TypeAlias = mip.LinExpr | tuple[Sense, Term]

_SENSES: dict[object, Sense] = {mip.MINIMIZE: "min", mip.MAXIMIZE: "max", "min": "min", "max": "max"}
# How mip reports a row whose limit is infinite, under CBC and under HiGHS.
_NO_LIMIT = ("Unknow sense: N", "Unbounded constraint?!")


def from_mip(
    model: mip.Model,
    objectives: Mapping[str, Aim],
    *,
    units: Mapping[str, str] | None = None,
    design: Iterable[mip.Var] | None = None,
) -> Problem:
    """A Problem with the model's variables and constraints as they are now. Its own objective is not used.

    Each objective is `mip.maximize(expression)`, `mip.minimize(expression)`, or `("max", expression)` and the like.
    `design` names the integer variables that say what is opened, assigned or selected; by default the binaries.
    """
    if not isinstance(model, mip.Model):
        raise InputError(f"the model is a {type(model).__name__}. Give a mip.Model, then its objectives.")
    if not isinstance(objectives, Mapping) or not all(isinstance(name, str) and name for name in objectives):
        raise InputError(
            'give the objectives by name, as in {"profit": mip.maximize(...), "waste": mip.minimize(...)}.'
        )
    if len(objectives) < 2:
        raise InputError(f"a trade-off needs two or more objectives, and the model has {len(objectives)}. Add one.")
    _refuse_hidden_constraints(model)
    _refuse_shared_expressions(objectives)
    plain = PlainModel()
    for variable in model.vars:
        name = variable.name or f"var({variable.idx})"
        plain.add_column(name, as_bound(variable.lb), as_bound(variable.ub), variable.var_type != "C")
    for constraint in model.constrs:
        _add_constraint(plain, constraint)
    plain.objectives = [_objective(model, name, aim, (units or {}).get(name, "")) for name, aim in objectives.items()]
    for name in set(units or ()) - set(objectives):
        raise InputError(f"units: there is no objective '{name}'. {suggest(name, objectives)}")
    columns = None if design is None else [_column(model, variable, "design") for variable in design]
    for column in columns or ():
        if not plain.integer[column]:
            raise InputError(f"design: '{plain.column_names[column]}' is continuous. Name integer variables only.")
    return with_objectives(plain.problem(columns), {})


def _refuse_hidden_constraints(model: mip.Model) -> None:
    if model.lazy_constrs_generator is not None:
        raise InputError("the model has a generator of lazy constraints, which is not supported. Add them as rows.")
    cbc = sys.modules.get("mip.cbc")
    if cbc and isinstance(model.solver, cbc.SolverCbc) and cbc.cbclib.Cbc_numberSOS(model.solver._model):
        raise InputError("the model has special ordered sets (SOS), which are not supported. Model them with binaries.")


def _refuse_shared_expressions(objectives: Mapping[str, Aim]) -> None:
    """mip.maximize marks the expression itself, so a later mip.minimize of it would turn both objectives."""
    names: dict[int, str] = {}
    for name, aim in objectives.items():
        if isinstance(aim, mip.LinExpr) and (first := names.setdefault(id(aim), name)) != name:
            raise InputError(
                f"'{first}' and '{name}' are one expression, which holds one sense. "
                'Write ("max", expression) and ("min", expression).'
            )


def _add_constraint(plain: PlainModel, constraint: mip.Constr) -> None:
    try:
        expression = constraint.expr
    except (ValueError, AssertionError, mip.ParameterNotAvailable) as error:
        if str(error) in _NO_LIMIT:
            return
        raise InputError(
            f"Python-MIP cannot give back the constraint '{constraint.name}', which has two limits or no term. "
            "Write it as two constraints, or load the model's file directly."
        ) from None
    limit = as_bound(-expression.const)
    lower, upper = {"<": (-math.inf, limit), ">": (limit, math.inf), "=": (limit, limit)}[expression.sense]
    try:
        terms = {variable.idx: as_coefficient(factor) for variable, factor in expression.expr.items()}
        if math.isnan(limit):
            raise InputError("its limit is not a number. Check the data for missing values.")
    except InputError as error:
        raise InputError(f"constraint '{constraint.name}': {error}") from None
    plain.add_row(constraint.name, lower, upper, terms)


def _objective(model: mip.Model, name: str, aim: Aim, unit: str) -> PlainObjective:
    sense, term = aim if isinstance(aim, tuple) and len(aim) == 2 else (getattr(aim, "sense", None), aim)
    if not isinstance(sense, str) or sense not in _SENSES or not isinstance(term, mip.LinExpr | mip.Var | Real):
        raise InputError(
            f"objective '{name}' needs a sense and a linear expression. "
            'Write mip.maximize(expression), mip.minimize(expression), or ("max", expression).'
        )
    expression = mip.xsum([term])
    try:
        terms = {
            _column(model, variable, "it"): as_coefficient(float(factor))
            for variable, factor in expression.expr.items()
        }
        return PlainObjective(name, _SENSES[sense], terms, as_coefficient(float(expression.const)), unit)
    except InputError as error:
        raise InputError(f"objective '{name}': {error}") from None


def _column(model: mip.Model, variable: mip.Var, user: str) -> int:
    if not isinstance(variable, mip.Var) or variable.model is not model or variable.idx < 0:
        raise InputError(f"{user} uses something that is no variable of this model. Use the model's own.")
    return int(variable.idx)
