"""Links (see links.py) for what is made in lots, and then kept in stock.

With no setup, nothing is made. What is made from the first setup on meets the demand of those periods, or is left over:
`made[1] + made[2] <= demand[1] * setup[1] + demand[2] * (setup[1] + setup[2]) + stock[2]`.
These are the (l, S) inequalities of Barany, Van Roy and Wolsey, for short runs of periods.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..core.arrays import Ints, rows_of
from ..core.problem import Problem
from .gating import as_upper_limits, flows_of, most_entries

_MOST_PERIODS = 8


def lot_links(problem: Problem, setups: csr_array) -> list[csr_array]:
    """A flow's row of `setups` has ones for the integers of a gate that closes it, if there is one.

    A period is any row `inflows - outflows <= demand`. The links hold for any run of those, in any order.
    """
    rows, demands = as_upper_limits(problem)
    has_stock = (rows < 0) @ flows_of(problem)
    periods = has_stock & (demands >= 0) & np.isfinite(demands) & (abs(rows) @ (problem.lower < 0) == 0)
    inflows, outflows, demands = rows[periods].maximum(0), (-rows[periods]).maximum(0), demands[periods]
    following, gated = _following(inflows, outflows), diags_array(setups.sum(axis=1).clip(max=1))

    # Each run has a row: its setups so far, what it has made beyond their demands, and what it has left in stock.
    last = np.flatnonzero((inflows @ gated).sum(axis=1))
    set_up = excess = left = csr_array((len(last), rows.shape[1]))
    links = []
    for _ in range(_MOST_PERIODS):
        if np.diff(inflows.indptr + outflows.indptr)[last].sum() > most_entries(problem):
            break
        carried = inflows[last].minimum(left)
        made = (inflows[last] - carried) @ gated
        set_up = (set_up + made @ setups).sign()
        excess = excess + made - diags_array(demands[last]) @ set_up
        left = left - carried + outflows[last]
        links.append((excess - left)[demands[last] > 0])
        going = following[last] < len(following)
        last, set_up, excess, left = following[last[going]], set_up[going], excess[going], left[going]
    return links


def _following(inflows: csr_array, outflows: csr_array) -> Ints:
    """For each period, the first later one that takes in any of its outflows. Or else the number of periods."""
    count = inflows.shape[0]
    # In the order of columns and then of periods, the taker comes next after the giver.
    taken = np.append(np.sort(inflows.indices.astype(np.intp) * count + rows_of(inflows)), np.iinfo(np.intp).max)
    columns, givers = outflows.indices.astype(np.intp) * count, rows_of(outflows)
    following = np.full(count, count)
    np.minimum.at(following, givers, taken[np.searchsorted(taken, columns + givers, side="right")] - columns)
    return following
