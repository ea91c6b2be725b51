"""Ordinary Python-MIP with labelled families, turned into a Problem."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

import mip
import numpy as np
from scipy.sparse import csr_array

from ..core.arrays import Floats
from ..core.labels import Family, Label
from ..core.problem import Objective, Problem, Sense
from ..solving.adapter import new_model

Key = TypeVar("Key", bound=Hashable)
_Members = defaultdict[str, list[tuple[Label, int]]]

# CBC reads an infinite bound back as the largest float.
_INFINITE = 1e30
_SUBTOTAL_TERMS = 50


class Builder:
    """Collects variables, constraints and objectives. Expressions are written with Python-MIP's operators."""

    def __init__(self) -> None:
        self._model = new_model("cbc")
        self._variables: _Members = defaultdict(list)
        self._constraints: _Members = defaultdict(list)
        self._objectives: list[tuple[str, Sense, mip.LinExpr, str]] = []
        self._design: list[int] = []
        self._envelopes: list[int] = []

    def variable(
        self,
        family: str,
        key: Hashable = (),
        lower: float = 0.0,
        upper: float = mip.INF,
        integer: bool = False,
    ) -> mip.Var:
        variable = self._model.add_var(lb=lower, ub=upper, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        self._variables[family].append((_label(key), variable.idx))
        return variable

    def amounts(self, family: str, keys: Iterable[Key]) -> dict[Key, mip.Var]:
        """Continuous variables that are at least 0."""
        return {key: self.variable(family, key) for key in keys}

    def choices(self, family: str, keys: Iterable[Key]) -> dict[Key, mip.Var]:
        """Binary design variables."""
        choices = {key: self.variable(family, key, upper=1, integer=True) for key in keys}
        self._design += [choice.idx for choice in choices.values()]
        return choices

    def largest(self, family: str, key: Hashable, terms: Iterable[mip.LinExpr], floor: float) -> mip.Var:
        """A variable for the largest of the terms and the floor. Objectives must prefer it small."""
        envelope = self.variable(family, key, lower=floor)
        for number, term in enumerate(terms, start=1):
            self.require(f"{family}_covers", (*_label(key), number), envelope >= term)
        self._envelopes.append(envelope.idx)
        return envelope

    def total(self, family: str, key: Hashable, expression: mip.LinExpr, most: float) -> mip.LinExpr:
        """The expression, as a short sum of subtotal variables. None of its variables may exceed `most` in size.

        HiGHS spends most of a solve on cuts from long rows. It would substitute unbounded subtotals away.
        """
        terms = [(variable, factor) for variable, factor in expression.expr.items() if factor]
        total = mip.LinExpr(const=expression.const)
        for number, first in enumerate(range(0, len(terms), _SUBTOTAL_TERMS), start=1):
            some = terms[first : first + _SUBTOTAL_TERMS]
            unit = 2.0 ** round(math.log2(max(abs(factor) for _, factor in some)))
            bound = most * sum(abs(factor) for _, factor in some) / unit
            subtotal = self.variable(family, (*_label(key), number), -bound, bound)
            sum_ = mip.LinExpr(expr={variable: factor / unit for variable, factor in some})
            self.require(family, (*_label(key), number), sum_ == subtotal)
            total.add_var(subtotal, unit)
        return total

    def require(self, family: str, key: Hashable, constraint: mip.LinExpr) -> None:
        self._constraints[family].append((_label(key), self._model.add_constr(constraint).idx))

    def objective(self, name: str, sense: Sense, expression: mip.LinExpr | mip.Var, unit: str = "") -> None:
        self._objectives.append((name, sense, mip.xsum([expression]), unit))

    def problem(self) -> Problem:
        columns = list(self._model.vars)
        rows = [constraint.expr for constraint in self._model.constrs]
        limits = np.array([-row.const for row in rows], dtype=float)
        senses = np.array([row.sense for row in rows], dtype=str)
        matrix = _matrix(rows, len(columns))
        return Problem(
            matrix=matrix,
            row_lower=np.where(senses == mip.LESS_OR_EQUAL, -np.inf, limits),
            row_upper=np.where(senses == mip.GREATER_OR_EQUAL, np.inf, limits),
            lower=_bounds(column.lb for column in columns),
            upper=_bounds(column.ub for column in columns),
            integer=np.array([column.var_type != mip.CONTINUOUS for column in columns]),
            objectives=tuple(
                Objective(name, sense, _matrix([sum_], len(columns)).toarray()[0], float(sum_.const), unit)
                for name, sense, sum_, unit in self._objectives
            ),
            variables=_families(self._variables),
            constraints=_families(self._constraints),
            design=np.isin(np.arange(len(columns)), self._design),
            envelopes=tuple(self._envelopes),
        )


def _label(key: Hashable) -> Label:
    return tuple(map(str, key)) if isinstance(key, tuple) else (str(key),)


def _bounds(values: Iterable[float]) -> Floats:
    bounds = np.fromiter(values, dtype=float)
    return np.where(np.abs(bounds) >= _INFINITE, np.copysign(np.inf, bounds), bounds)


def _matrix(rows: list[mip.LinExpr], width: int) -> csr_array:
    factors = np.fromiter((factor for row in rows for factor in row.expr.values()), dtype=float)
    columns = np.fromiter((variable.idx for row in rows for variable in row.expr), dtype=np.intp)
    starts = np.cumsum([0, *(len(row.expr) for row in rows)])
    matrix = csr_array((factors, columns, starts), shape=(len(rows), width))
    matrix.eliminate_zeros()
    matrix.sum_duplicates()
    return matrix


def _families(members: _Members) -> tuple[Family, ...]:
    return tuple(
        Family(name, tuple(label for label, _ in pairs), np.array([at for _, at in pairs], dtype=np.intp))
        for name, pairs in members.items()
    )
