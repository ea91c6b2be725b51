"""Writes a row of long whole numbers as several rows of short ones, as in addition on paper.

The solvers cannot tell one step in a billion. They take a plan that just misses such a limit for feasible, find it
broken, and drop its branch with all the plans that do not. For integers x and a base B,
`(B * high + low) @ x <= B * h + l` holds just where a whole carry c has `low @ x - B * c <= l` and `high @ x + c <= h`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array, kron, vstack

from ..core import tolerances
from ..core.arrays import Flags, Floats, largest_in_rows, least_in_rows, rows_of
from .duals import least_terms
from .layout import Layout
from .program import Answer, Program

_BASE = 2.0**17
_BITS = np.finfo(float).nmant + 1
# Of a step. Without it, CBC can miss a plan that meets a limit exactly.
_ROOM = 1e-3


class _Rows(NamedTuple):
    """`matrix @ x <= limits`, in whole numbers."""

    matrix: csr_array
    limits: Floats


def solve(solver: Callable[[Layout, Program], Answer], layout: Layout, program: Program) -> Answer:
    if not layout.integer.any() or not (steps := _steps_of_long_rows(layout)).any():
        return solver(layout, program)
    rows, are_equations = _paired(_in_steps(layout, steps))
    digits, first = _digits(rows), len(program.costs)
    short = _with_digits(layout, steps == 0, digits, are_equations, first)
    carries = slice(first, first + len(short.costs) - len(layout.costs))
    if (start := program.start) is not None:
        climbed = layout.climbed(start)
        start = np.append(start, _carries(digits, climbed, climbed))
    answer = solver(short, replace(program, costs=short.costs[: carries.stop], start=start))
    return answer if answer.x is None else replace(answer, x=np.delete(answer.x, carries))


def _steps_of_long_rows(layout: Layout) -> Floats:
    """For each row of integers alone with too many steps, the largest power of two that divides it. Otherwise 0."""
    matrix, sizes = layout.matrix.copy(), np.abs(layout.matrix.data)
    fractions, powers = np.frexp(sizes)
    bits = np.ldexp(fractions, _BITS).astype(np.int64)
    matrix.data = np.ldexp(bits & -bits, powers - _BITS) * layout.integer[matrix.indices]
    steps, largest = least_in_rows(matrix), largest_in_rows(matrix, sizes)
    are_long = (largest > tolerances.MOST_STEPS * steps) & (largest <= tolerances.MOST_STEPS_IN_DIGITS * steps)
    # A carry can range as far as its row's integers together.
    ranges = np.nan_to_num(layout.upper - layout.lower, posinf=0.0)
    are_long &= np.bincount(rows_of(matrix), ranges[matrix.indices], len(steps)) <= tolerances.LONGEST_RANGE
    return np.where(are_long & (np.isfinite(layout.row_lower) | np.isfinite(layout.row_upper)), steps, 0.0)


def _in_steps(layout: Layout, steps: Floats) -> _Rows:
    """A row with two limits comes twice."""
    below, above = (np.flatnonzero(steps * np.isfinite(limits)) for limits in (layout.row_upper, layout.row_lower))
    rows, divisors = np.append(below, above), np.append(steps[below], -steps[above])
    matrix, limits = layout.matrix[rows], np.append(layout.row_upper[below], layout.row_lower[above]) / divisors
    matrix.data /= divisors[rows_of(matrix)]
    return _Rows(matrix.sorted_indices(), np.floor(limits + tolerances.FEASIBILITY))


def _paired(rows: _Rows) -> tuple[_Rows, Flags]:
    """Opposite rows become one, which is flagged as an equation. Given the digits of both, HiGHS may find no plan."""
    matrix, positions, equations = rows.matrix, {}, set()
    for row, limit in enumerate(rows.limits.tolist()):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, factors = matrix.indices[entries].tobytes(), matrix.data[entries]
        if (opposite := (columns, (-factors).tobytes(), -limit)) in positions:
            equations.add(opposite)
        else:
            positions[columns, factors.tobytes(), limit] = row
    kept = list(positions.values())
    return _Rows(matrix[kept], rows.limits[kept]), np.array([each in equations for each in positions])


def _digits(rows: _Rows) -> list[_Rows]:
    """The lowest first."""
    if abs(rows.matrix.data).max() <= _BASE:
        return [rows]
    low, high = rows.matrix.copy(), rows.matrix.copy()
    low.data, high.data = np.fmod(low.data, _BASE), np.trunc(high.data / _BASE)
    return [_Rows(low, np.fmod(rows.limits, _BASE)), *_digits(_Rows(high, np.trunc(rows.limits / _BASE)))]


def _carries(digits: Sequence[_Rows], where_positive: Floats, where_negative: Floats) -> Floats:
    """The least that will do, at values of the columns that depend on their digit's sign."""
    carries = [np.zeros_like(digits[0].limits)]
    for matrix, limits in digits[:-1]:
        terms = least_terms(matrix.data, where_positive[matrix.indices], where_negative[matrix.indices])
        carries.append(np.ceil((np.bincount(rows_of(matrix), terms) + carries[-1] - limits) / _BASE))
    return np.concatenate(carries[1:])


def _with_digits(layout: Layout, kept: Flags, digits: Sequence[_Rows], are_equations: Flags, first: int) -> Layout:
    """The carries are the columns from the `first` on, before any rungs. Without bounds on them, CBC misses plans."""
    shape = len(digits), len(digits) - 1
    links = kron(eye_array(*shape, k=-1) - _BASE * eye_array(*shape), eye_array(len(are_equations)))
    own, short = layout.matrix[kept], vstack([each.matrix for each in digits])
    blocks = [[own[:, :first], None, own[:, first:]], [short[:, :first], links, short[:, first:]]]
    matrix, at = block_array(blocks, format="csr"), [first] * links.shape[1]
    matrix.eliminate_zeros()
    limits = np.array([each.limits for each in digits])
    return replace(
        layout,
        matrix=matrix,
        row_lower=np.append(layout.row_lower[kept], np.where(are_equations, limits, -np.inf)),
        row_upper=np.append(layout.row_upper[kept], np.where(are_equations, limits, limits + _ROOM)),
        lower=np.insert(layout.lower, at, _carries(digits, layout.lower, layout.upper)),
        upper=np.insert(layout.upper, at, _carries(digits, layout.upper, layout.lower)),
        integer=np.insert(layout.integer, at, True),
        costs=np.insert(layout.costs, at, 0.0),
    )
