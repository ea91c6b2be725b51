"""Cuts from rounding a sum of rows: the mixed-integer rounding of Marchand and Wolsey.

Where lorries of 40 and a costly courier carry 100 between them, an LP takes 2.5 lorries. Every plan also meets the
*rounding* `20 * lorries + courier >= 60`, since two lorries leave 20 for the courier.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack

from ..core import tolerances
from ..core.arrays import Flags, Floats, Ints, best_in_rows, largest_in_rows, least_in_rows, rows_of
from .equations import Equations
from .layout import Layout

_MOST_SUMS, _MOST_ROWS_SUMMED = 2000, 6
# Longer cuts slow every LP. A sum with more offsets above 0 is seldom broken by its rounding.
_LONGEST_SUM, _LONGEST_CUT, _MOST_OFF_BOUNDS = 1000, 100, 30
# Of the most by which a point that meets a sum can break its rounding.
_LEAST_BREACH = 0.1
# A total that is nearer to a multiple of the divisor may be one, but for the rounding errors of the data.
_LEAST_FRACTION = 0.002


def roundings(layout: Layout, choices: Flags, x: Floats) -> tuple[csr_array, Floats]:
    """Rows that x breaks, with their upper limits. Every plan of the layout with whole `choices` meets them."""
    equations = Equations.at(x, layout, choices)
    starts = np.lexsort([equations.slacks, abs(equations.matrix) @ _are_fractional(equations) == 0])[:_MOST_SUMS]
    weights, found = eye_array(len(equations.totals), format="csr")[starts], []
    for _ in range(_MOST_ROWS_SUMMED):
        sums = equations.summed(weights)
        rows, divisors = _best_divisors(sums)
        found.append(_rounded(sums, rows, divisors))
        going = np.diff(sums.matrix.indptr) <= _LONGEST_SUM
        going[rows] = False
        weights = _extended(weights[going], sums.flows[going], equations)
        if not weights.nnz:
            break
    cuts, limits = zip(*found, strict=True)
    return _fit_for_an_lp(*equations.in_columns(vstack(cuts, format="csr"), np.concatenate(limits)))


def _are_fractional(equations: Equations) -> Flags:
    return equations.whole & (np.abs(equations.values - equations.values.round()) > tolerances.FEASIBILITY)


def _best_divisors(sums: Equations) -> tuple[Ints, Floats]:
    """The sums that the point breaks once they are divided by the factor of a fractional choice, and rounded."""
    off = sums.matrix @ diags_array(np.sign(sums.values))
    is_short = np.diff(off.indptr) <= _MOST_OFF_BOUNDS
    trials = off @ diags_array(_are_fractional(sums) * 1.0)
    trials = csr_array(diags_array(is_short * 1.0) @ trials)
    rows, divisors = rows_of(trials), np.abs(trials.data)
    divided, fractions = diags_array(1 / divisors) @ off[rows], sums.totals[rows] / divisors % 1
    is_clear = np.minimum(fractions, 1 - fractions) > _LEAST_FRACTION
    # In every plan, the offsets take the total to the next whole number below or above.
    factors, below = divided.data, np.where(is_clear, fractions, 0.5)[rows_of(divided)]
    by_whole = np.minimum(factors % 1 / below, -factors % 1 / (1 - below))
    by_flows = np.maximum(factors / below, -factors / (1 - below))
    ways = np.where(sums.whole[divided.indices], by_whole, by_flows) * sums.values[divided.indices]
    breaches = 1 - np.bincount(rows_of(divided), ways, len(rows))
    best = best_in_rows(trials, is_clear * (breaches - _LEAST_BREACH))
    return rows[best], divisors[best]


def _rounded(sums: Equations, rows: Ints, divisors: Floats) -> tuple[csr_array, Floats]:
    """A sum and its negation give the same cut. It keeps their flows with negative factors, so the fewer are chosen."""
    chosen, lengths = sums.matrix[rows], np.diff(sums.to_offsets.indptr) * ~sums.whole
    divisors = np.where(chosen.sign() @ lengths < 0, -divisors, divisors)
    cuts, totals = diags_array(1 / divisors) @ chosen, sums.totals[rows] / divisors
    factors, fractions = cuts.data, (totals % 1)[rows_of(cuts)]
    floors = np.floor(factors)
    of_whole = (1 - fractions) * floors + np.maximum(factors - floors - fractions, 0.0)
    cuts.data = np.where(sums.whole[cuts.indices], of_whole, np.minimum(factors, 0.0))
    return cuts, (1 - totals % 1) * np.floor(totals)


def _extended(weights: csr_array, flows: csr_array, equations: Equations) -> csr_array:
    """Each sum loses its flow that is farthest off its bounds, by the shortest tight row that it lacks. Or it ends."""
    farthest = best_in_rows(flows, np.abs(flows.data) * equations.values[flows.indices])
    weights, columns, factors = weights[rows_of(flows)[farthest]], flows.indices[farthest], flows.data[farthest]
    holders = csr_array(equations.matrix[:, columns].T)
    holders = holders - holders * abs(weights).sign()
    lengths = np.diff(equations.matrix.indptr)[holders.indices]
    best = best_in_rows(holders, ((equations.slacks[holders.indices] == 0) & (lengths <= _LONGEST_SUM)) / lengths)
    going = rows_of(holders)[best]
    added = (factors[going] / holders.data[best], (np.arange(len(going)), holders.indices[best]))
    return weights[going] - csr_array(added, (len(going), weights.shape[1]))


def _fit_for_an_lp(cuts: csr_array, limits: Floats) -> tuple[csr_array, Floats]:
    """Each of them once, with factors around 1."""
    least, largest = least_in_rows(cuts), largest_in_rows(cuts, np.abs(cuts.data))
    is_narrow = (largest > 0) & (largest < tolerances.WIDEST_CUT * least)
    fit = np.flatnonzero(is_narrow & (np.diff(cuts.indptr) <= _LONGEST_CUT))
    scales = 1 / np.sqrt(least[fit] * largest[fit])
    cuts, limits = diags_array(scales) @ cuts[fit], limits[fit] * scales
    marks = cuts @ np.sqrt(np.arange(cuts.shape[1]) + 2) - limits
    distinct = np.unique(marks.astype(np.float32), return_index=True)[1]
    return cuts[distinct], limits[distinct]
