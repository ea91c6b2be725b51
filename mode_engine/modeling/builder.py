"""Collects a model written in Python-MIP's expressions, and turns it into a Problem."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import cast

import mip
import numpy as np
from scipy.sparse import csr_array

from ..core.labels import Family, Label
from ..core.problem import Objective, Problem, Sense
from ..core.reporting import Affine, Figure, Site
from .labelled import Key, Labelled, Term

Parts = Mapping[str, Term]
_Members = defaultdict[str, list[tuple[Label, int]]]


class _Column(mip.Var):  # type: ignore[misc]
    """A variable that no solver holds."""

    __slots__ = ()
    # mip hashes in Python, which is most of the time that a large model takes to build.
    __hash__ = object.__hash__

    def __str__(self) -> str:
        return f"column {self.idx}"


class Builder(Labelled):
    """Time and memory grow with the nonzeros. Views from `within` share every collection."""

    def __init__(self) -> None:
        self._variables: _Members = defaultdict(list)
        self._constraints: _Members = defaultdict(list)
        self._bounds: list[tuple[float, float, bool]] = []
        self._limits: list[tuple[float, float]] = []
        self._factors, self._columns, self._starts = array("d"), array("q"), array("q", [0])
        self._design: list[int] = []
        self._envelopes: list[tuple[int, int]] = []
        self._objectives: list[tuple[str, Sense, Affine, dict[str, Affine], str]] = []
        self._figures: list[Figure] = []
        self._sites: list[Site] = []

    def choices(self, family: str, keys: Iterable[Key], site_kind: str = "") -> dict[Key, mip.Var]:
        """Binary design variables. With a `site_kind`, each is shown as a site that a plan opens."""
        choices = {key: self.variable(family, key, upper=1, integer=True) for key in keys}
        self._design.extend(choice.idx for choice in choices.values())
        if site_kind:
            for key, choice in choices.items():
                self._sites.append(
                    Site(" at ".join(key) if isinstance(key, tuple) else str(key), site_kind, choice.idx)
                )
        return choices

    def objective(
        self, name: str, sense: Sense, parts: Parts | Term, unit: str = "", total: Term | None = None
    ) -> None:
        """The sum of its named parts. `total` is another way to write that sum, which solves faster."""
        named = {part: _affine(term) for part, term in parts.items()} if isinstance(parts, Mapping) else {}
        if total is None and named:
            whole = Affine(
                np.concatenate([part.columns for part in named.values()]),
                np.concatenate([part.factors for part in named.values()]),
                sum(part.constant for part in named.values()),
            )
        else:
            whole = _affine(cast(Term, parts) if total is None else total)
        self._objectives.append((name, sense, whole, named, unit))

    def figure(self, name: str, amount: Term, unit: str = "") -> None:
        self._figures.append(Figure(name, _affine(amount), unit=unit))

    def share(self, name: str, amount: Term, whole: Term) -> None:
        self._figures.append(Figure(name, _affine(amount), _affine(whole)))

    def problem(self) -> Problem:
        width = len(self._bounds)
        matrix = csr_array(
            (np.array(self._factors), np.array(self._columns), np.array(self._starts)), (len(self._limits), width)
        )
        matrix.eliminate_zeros()
        matrix.sum_duplicates()
        lower, upper, integer = np.array(self._bounds, dtype=float).T.copy()
        row_lower, row_upper = np.array(self._limits, dtype=float).reshape(-1, 2).T.copy()
        envelope_rows, envelope_columns = np.array(self._envelopes, dtype=np.intp).reshape(-1, 2).T.copy()
        return Problem(
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            integer=integer.astype(bool),
            objectives=tuple(
                Objective(name, sense, whole.dense(width), whole.constant, unit, parts)
                for name, sense, whole, parts, unit in self._objectives
            ),
            variables=_families(self._variables),
            constraints=_families(self._constraints),
            design=np.isin(np.arange(width), self._design),
            envelope_rows=envelope_rows,
            envelope_columns=envelope_columns,
            figures=tuple(self._figures),
            sites=tuple(self._sites),
        )

    def _add_variable(self, family: str, label: Label, lower: float, upper: float, integer: bool) -> mip.Var:
        column = len(self._bounds)
        self._variables[family].append((label, column))
        self._bounds.append((lower, upper, integer))
        return _Column(None, column)

    def _add_row(self, family: str, label: Label, constraint: mip.LinExpr) -> None:
        limit = -constraint.const
        self._constraints[family].append((label, len(self._limits)))
        self._limits.append({"<": (-np.inf, limit), ">": (limit, np.inf), "=": (limit, limit)}[constraint.sense])
        self._factors.extend(constraint.expr.values())
        self._columns.extend([variable.idx for variable in constraint.expr])
        self._starts.append(len(self._factors))

    def _note_envelope(self, envelope: mip.Var) -> None:
        self._envelopes.append((len(self._limits) - 1, envelope.idx))


def _affine(term: Term) -> Affine:
    expression = term if isinstance(term, mip.LinExpr) else mip.xsum([term])
    columns = np.array([variable.idx for variable in expression.expr], dtype=np.intp)
    return Affine(columns, np.fromiter(expression.expr.values(), dtype=float), float(expression.const))


def _families(members: _Members) -> tuple[Family, ...]:
    return tuple(
        Family(name, tuple(label for label, _ in pairs), np.array([at for _, at in pairs], dtype=np.intp))
        for name, pairs in members.items()
    )
