"""Reads and writes a model file of whichever kind its name says."""

import gzip
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array, vstack

from ...core.errors import InputError
from ...core.labels import Family
from ...core.problem import Problem
from ...modeling.plain import PlainModel
from ...solving.subproblem import Scope
from .lp_reader import read_lp
from .mps_reader import read_mps
from .notes import undo_notes
from .source import LineError, kind_of, read_source
from .writers import lp_lines, mop_lines


def read_model(path: Path) -> PlainModel:
    text = read_source(path)
    try:
        model = read_lp(text) if kind_of(path) == "lp" else read_mps(text)
        undo_notes(text, model)
    except LineError as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None
    return model


def check_target(path: Path, overwrite: bool) -> None:
    if not kind_of(path):
        raise InputError(
            f"{path}: the name says which format to write. End it in .mop, .mps or .lp, with or without .gz."
        )
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Name another file, or ask to overwrite it.")


def write_model(problem: Problem, scope: Scope, title: str, path: Path) -> None:
    lines = (lp_lines if kind_of(path) == "lp" else mop_lines)(_within(problem, scope), title)
    data = "".join(f"{line}\n" for line in lines).encode("ascii")
    try:
        path.write_bytes(gzip.compress(data) if path.suffix.lower() == ".gz" else data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another file.") from None


def _within(problem: Problem, scope: Scope) -> Problem:
    """With the scope's fixed values as bounds, and its limits as rows."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[list(scope.fixed)] = upper[list(scope.fixed)] = list(scope.fixed.values())
    limited = np.flatnonzero(np.isfinite(scope.limits) | np.isfinite(scope.floors))
    rows = csr_array(np.array([cost.coefficients for cost in problem.costs])[limited])
    labels = tuple((problem.objectives[index].name,) for index in limited)
    return replace(
        problem,
        matrix=vstack([problem.matrix, rows], format="csr"),
        row_lower=np.append(problem.row_lower, scope.floors[limited]),
        row_upper=np.append(problem.row_upper, scope.limits[limited]),
        lower=lower,
        upper=upper,
        constraints=(*problem.constraints, Family("require", labels, len(problem.row_lower) + np.arange(len(limited)))),
    )
