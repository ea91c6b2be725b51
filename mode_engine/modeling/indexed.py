"""Families of variables with named indices, so that a sum reads as it does in a formulation."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from operator import itemgetter
from typing import Any

import mip

from ..core.labels import Label
from .builder import Builder
from .case import Case


@dataclass(frozen=True)
class Indexed:
    """Terms `factor * variable`, each with one label for every name in `index`.

    As in a table's column, a key is a label where there is one index, and a tuple where there are several.
    """

    case: Case
    index: Sequence[str]
    keys: Sequence[Label]
    variables: Sequence[mip.Var]
    factors: Sequence[float]

    def times(self, *columns: str) -> "Indexed":
        """Each term multiplied by its entry in these columns of the case."""
        terms = self
        for column in columns:
            terms = terms.scaled(self.case[column], *self.case.table_of(column).schema.index_names)
        return terms

    def scaled(self, values: Mapping[Any, float], *names: str) -> "Indexed":
        """Each term multiplied by its entry in values that have these indices."""
        pairs = zip(self.factors, self._project(names), strict=True)
        return replace(self, factors=[factor * values[key] for factor, key in pairs])

    def total(self) -> mip.LinExpr:
        return mip.LinExpr(expr=dict(zip(self.variables, self.factors, strict=True)))

    def by(self, *names: str) -> Mapping[Any, mip.LinExpr]:
        """The sum over all other indices. A key with no terms gives 0."""
        sums: defaultdict[Any, mip.LinExpr] = defaultdict(mip.LinExpr)
        for key, variable, factor in zip(self._project(names), self.variables, self.factors, strict=True):
            sums[key].expr[variable] = factor
        return sums

    def each(self) -> Mapping[Any, mip.LinExpr]:
        return self.by(*self.index)

    def _project(self, names: Sequence[str]) -> Iterable[Any]:
        return map(itemgetter(*map(self.index.index, names)), self.keys)


class Families:
    """Makes a variable for every combination of the indices' labels, or for the given `keys` only."""

    def __init__(self, builder: Builder, case: Case) -> None:
        self._builder, self._case = builder, case

    def amounts(self, family: str, *index: str, keys: Iterable[Label] | None = None) -> Indexed:
        return self._indexed(index, self._builder.amounts(family, self._keys(index) if keys is None else keys))

    def choices(self, family: str, *index: str, site_kind: str = "") -> Indexed:
        return self._indexed(index, self._builder.choices(family, self._keys(index), site_kind))

    def _keys(self, index: Sequence[str]) -> Iterable[Label]:
        return product(*map(self._case.labels, index))

    def _indexed(self, index: Sequence[str], variables: Mapping[Label, mip.Var]) -> Indexed:
        return Indexed(self._case, index, list(variables), list(variables.values()), [1.0] * len(variables))
