"""Writes labelled families of variables and constraints into a model."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self, TypeAlias, TypeVar

import mip

from ..core.labels import Label, spell

Key = TypeVar("Key", bound=Hashable)
Term: TypeAlias = mip.LinExpr | mip.Var | float

_SUBTOTAL_TERMS = 50


def dot(factors: Mapping[Any, float], variables: Mapping[Any, mip.Var]) -> mip.LinExpr:
    """Each variable times the factor of the same key; many times quicker than `xsum` over products."""
    return mip.LinExpr(expr={variable: factors[key] for key, variable in variables.items()})


class Labelled(ABC):
    """Expressions are written with Python-MIP's operators. A key is a label or a tuple of labels."""

    _suffix: Label = ()

    def within(self, *labels: str) -> Self:
        """The same model, with these labels added to all that is written through the result."""
        view = copy.copy(self)
        view._suffix = (*labels, *self._suffix)
        return view

    def variable(
        self, family: str, key: Hashable = (), lower: float = 0.0, upper: float = mip.INF, integer: bool = False
    ) -> mip.Var:
        return self._add_variable(family, _label(key) + self._suffix, lower, upper, integer)

    def amounts(self, family: str, keys: Iterable[Key]) -> dict[Key, mip.Var]:
        """Continuous variables that are at least 0."""
        return {key: self.variable(family, key) for key in keys}

    def require(self, family: str, key: Hashable, constraint: mip.LinExpr) -> None:
        self._add_row(family, _label(key) + self._suffix, constraint)

    def require_band(self, family: str, key: Hashable, value: Term, low: float, high: float, of: Term = 1.0) -> None:
        """`low * of <= value <= high * of`, as one equality where the band has no width."""
        if low == high:
            self.require(family, key, value == low * of)
        else:
            self.require(f"{family}_low", key, value >= low * of)
            self.require(f"{family}_high", key, value <= high * of)

    def largest(self, family: str, key: Hashable, terms: Iterable[Term], floor: float = -mip.INF) -> mip.Var:
        """A variable for the largest of the terms and the floor. Objectives must prefer it small."""
        envelope = self.variable(family, key, lower=floor)
        for number, term in enumerate(terms, start=1):
            self.require(f"{family}_covers", (*_label(key), number), envelope >= mip.xsum([term]))
            self._note_envelope(envelope)
        return envelope

    def total(self, family: str, expression: mip.LinExpr, most: float) -> mip.LinExpr:
        """The expression, as a short sum of subtotal variables. None of its variables may exceed `most` in size.

        HiGHS spends most of a solve on cuts from long rows. It would substitute unbounded subtotals away.
        """
        terms = [(variable, factor) for variable, factor in expression.expr.items() if factor]
        total = mip.LinExpr(const=expression.const)
        for number, first in enumerate(range(0, len(terms), _SUBTOTAL_TERMS), start=1):
            some = terms[first : first + _SUBTOTAL_TERMS]
            unit = 2.0 ** round(math.log2(max(abs(factor) for _, factor in some)))
            bound = most * sum(abs(factor) for _, factor in some) / unit
            subtotal = self.variable(family, number, -bound, bound)
            sum_ = mip.LinExpr(expr={variable: factor / unit for variable, factor in some})
            self.require(family, number, sum_ == subtotal)
            total.add_var(subtotal, unit)
        return total

    @abstractmethod
    def _add_variable(self, family: str, label: Label, lower: float, upper: float, integer: bool) -> mip.Var: ...

    @abstractmethod
    def _add_row(self, family: str, label: Label, constraint: mip.LinExpr) -> None: ...

    @abstractmethod
    def _note_envelope(self, envelope: mip.Var) -> None:
        """The last row is a lower limit on this variable."""


class _OnMipModel(Labelled):
    def __init__(self, model: mip.Model) -> None:
        self._model = model

    def _add_variable(self, family: str, label: Label, lower: float, upper: float, integer: bool) -> mip.Var:
        kind = mip.INTEGER if integer else mip.CONTINUOUS
        return self._model.add_var(spell(family, label), lb=lower, ub=upper, var_type=kind)

    def _add_row(self, family: str, label: Label, constraint: mip.LinExpr) -> None:
        self._model.add_constr(constraint, spell(family, label))

    def _note_envelope(self, envelope: mip.Var) -> None:
        """A mip.Model has no place for this."""


def labelled(model: mip.Model | Labelled) -> Labelled:
    return model if isinstance(model, Labelled) else _OnMipModel(model)


def _label(key: Hashable) -> Label:
    return tuple(map(str, key)) if isinstance(key, tuple) else (str(key),)
