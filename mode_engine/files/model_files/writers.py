"""The lines of a Problem as a MOP or an LP file. Numbers keep every digit."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ...core.labels import names_of
from ...core.problem import Problem
from .notes import distinct, escape, note_lines

_LP_WIDTH = 100


def mop_lines(problem: Problem, title: str) -> Iterator[str]:
    """The file has the first objective's sense, and the objectives of the other sense are negated."""
    sense = problem.objectives[0].sense
    signs = [1.0 if each.sense == sense else -1.0 for each in problem.objectives]
    objectives, rows, columns = _names(problem)
    limits = list(zip(rows, problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True))
    # A row without limits would read as an objective.
    kinds = {name: _row_kind(lower, upper) for name, lower, upper in limits if (lower, upper) != (-math.inf, math.inf)}

    yield from note_lines("*", problem.objectives, [each for each in problem.objectives if each.sense != sense])
    yield from (f"NAME {escape(title)}", "OBJSENSE", f"    {sense.upper()}", "ROWS")
    yield from (f" N  {name}" for name in objectives)
    yield from (f" {kind}  {name}" for name, kind in kinds.items())
    yield "COLUMNS"
    matrix, in_markers = problem.matrix.tocsc(), False
    gains = np.array([sign * each.coefficients for sign, each in zip(signs, problem.objectives, strict=True)])
    for column, name in enumerate(columns):
        if problem.integer[column] != in_markers:
            in_markers = not in_markers
            yield _marker(in_markers)
        span = slice(matrix.indptr[column], matrix.indptr[column + 1])
        entries = [(row, factor) for row, factor in zip(objectives, gains[:, column], strict=True) if factor]
        entries += zip(map(rows.__getitem__, matrix.indices[span]), matrix.data[span], strict=True)
        for row, factor in [each for each in entries if each[0] in kinds or each[0] in objectives] or [
            (objectives[0], 0)
        ]:
            yield f"    {name}  {row}  {_number(factor)}"
    if in_markers:
        yield _marker(opens=False)
    yield "RHS"
    for name, sign, objective in zip(objectives, signs, problem.objectives, strict=True):
        if objective.constant:
            yield f"    RHS  {name}  {_number(-sign * objective.constant)}"
    for name, lower, upper in limits:
        if name in kinds and (limit := upper if kinds[name] == "L" else lower):
            yield f"    RHS  {name}  {_number(limit)}"
    ranges = [
        f"    RANGE  {name}  {_number(upper - lower)}" for name, lower, upper in limits if 0 < upper - lower < math.inf
    ]
    yield from ["RANGES", *ranges] if ranges else []
    yield "BOUNDS"
    for name, lower, upper, integer in zip(columns, problem.lower, problem.upper, problem.integer, strict=True):
        yield from _mps_bounds(name, lower, upper, integer)
    yield "ENDATA"


def _row_kind(lower: float, upper: float) -> str:
    """A range hangs from its smaller limit, whose digits would be lost in the larger one."""
    return "E" if lower == upper else "L" if abs(upper) <= abs(lower) else "G"


def _marker(opens: bool) -> str:
    return f"    MARKER  'MARKER'  '{'INTORG' if opens else 'INTEND'}'"


def _mps_bounds(name: str, lower: float, upper: float, integer: bool) -> Iterator[str]:
    if lower == upper:
        yield f" FX BOUND  {name}  {_number(lower)}"
    elif (lower, upper) == (-math.inf, math.inf):
        yield f" FR BOUND  {name}"
    else:
        if lower:
            yield f" LO BOUND  {name}  {_number(lower)}" if math.isfinite(lower) else f" MI BOUND  {name}"
        if math.isfinite(upper):
            yield f" UP BOUND  {name}  {_number(upper)}"
        elif integer:
            # Without a bound, an integer reads as a binary.
            yield f" PL BOUND  {name}"


def lp_lines(problem: Problem, title: str) -> Iterator[str]:
    """In Gurobi's syntax, where a weight of -1 gives an objective the other sense."""
    sense = problem.objectives[0].sense
    objectives, rows, columns = _names(problem)
    yield f"\\ Model {escape(title)}"
    yield from note_lines("\\", problem.objectives)
    yield f"{'Maximize' if sense == 'max' else 'Minimize'} multi-objectives"
    for position, (name, objective) in enumerate(zip(objectives, problem.objectives, strict=True)):
        weight = 1 if objective.sense == sense else -1
        yield f" {name}: Priority={len(objectives) - position} Weight={weight} AbsTol=0 RelTol=0"
        # The first names every variable, so that they read back in their order.
        used = np.flatnonzero(objective.coefficients) if position else np.arange(len(columns))
        constant = [_signed(objective.constant)] if objective.constant else []
        yield from _wrapped([*_terms(columns, used, objective.coefficients[used]), *constant])
    yield "Subject To"
    matrix, taken = problem.matrix, {*objectives, *rows}
    for row, (name, lower, upper) in enumerate(zip(rows, problem.row_lower, problem.row_upper, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = _terms(columns, matrix.indices[span], matrix.data[span])
        # Few readers know a row with two limits.
        for relation, limit in [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]:
            if math.isfinite(limit):
                yield from _wrapped([f"{name}:", *terms, f"{relation} {_number(limit)}"])
                name += "_upper"
                while name in taken:
                    name += "_"
    yield "Bounds"
    for name, lower, upper in zip(columns, problem.lower, problem.upper, strict=True):
        if (lower, upper) != (0, math.inf):
            yield f" {_number(lower)} <= {name} <= {_number(upper) if math.isfinite(upper) else '+inf'}"
    if problem.integer.any():
        yield "Generals"
        yield from _wrapped(columns[column] for column in np.flatnonzero(problem.integer))
    yield "End"


def _terms(names: list[str], columns: Iterable[int], factors: Iterable[float]) -> list[str]:
    terms = [f"{_signed(factor)} {names[column]}" for column, factor in zip(columns, factors, strict=True)]
    return terms or [f"0 {names[0]}"]


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _LP_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line


def _names(problem: Problem) -> tuple[list[str], list[str], list[str]]:
    objectives = distinct(each.name for each in problem.objectives)
    return objectives, distinct(names_of(problem.constraints), objectives), distinct(problem.names)


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_number(abs(value))}"


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")
