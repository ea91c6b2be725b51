"""Rows that tie each flow to its gate, where a model ties only their sum.

Under `flow[1] + flow[2] <= capacity * open`, an LP serves a customer from a site that is open by a hair, and its bound
is weak. Every plan also meets the *link* `flow[1] <= most * open`, where `most` is all that this flow can ever be.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack

from ..core.arrays import largest_in_rows, rows_of
from ..core.problem import Problem
from .bounds import implied_bounds
from .lots import lot_links

# A gate also closes the flows beyond those in its own row, through so many balances.
_MOST_BALANCES = 3
# Of the matrix's entries. A hub behind many gates and before many flows would fill the memory.
_MOST_GROWTH = 10
# A wider link would be a big M itself.
_WIDEST = 1e6


def links_of(problem: Problem) -> csr_array:
    """Each row is at most 0 in every plan."""
    lower, upper = implied_bounds(problem)
    width, most_entries = len(upper), _MOST_GROWTH * problem.matrix.nnz
    # Rows that can be met only within the tolerance drive the bounds across each other, and then far off.
    if (lower > upper).any():
        return csr_array((0, width))
    sources, fed = _feeding_rows(problem)
    gates = _distinct(sources[sources @ ~(problem.integer & (problem.lower >= 0)) == 0])
    flows, closers = _closed_by(gates, sources, fed, most_entries).nonzero()
    picked, closing = eye_array(width, format="csr")[flows], gates[closers]
    singles = picked - diags_array(upper[flows]) @ closing
    # Of a flow's gates, its setup closes the fewest others.
    order = np.argsort(np.bincount(closers)[closers], kind="stable")
    narrowest = order[np.unique(flows[order], return_index=True)[1]]
    setups = csr_array(picked[narrowest].T @ closing[narrowest])
    links = vstack([singles, *lot_links(problem, setups, most_entries)], format="csr")
    return links[largest_in_rows(links, np.abs(links.data)) < _WIDEST]


def _feeding_rows(problem: Problem) -> tuple[csr_array, csr_array]:
    """Ones for the sources of each such row, and for the columns that are 0 where no source is above 0."""
    rows = vstack([problem.matrix[problem.row_upper == 0], -problem.matrix[problem.row_lower == 0]], format="csr")
    rows = rows[(rows > 0) @ (problem.lower < 0) == 0]
    return (rows < 0).astype(float), (rows > 0).astype(float)


def _distinct(gates: csr_array) -> csr_array:
    """A gate is a set of integers, such as the sizes in which one site can be opened."""
    members = np.split(gates.sorted_indices().indices, gates.indptr[1:-1])
    return gates[list({each.tobytes(): row for row, each in enumerate(members) if each.size}.values())]


def _closed_by(gates: csr_array, sources: csr_array, fed: csr_array, most_entries: int) -> csr_array:
    """For each column and gate, 1 if the column is at most 0 where all of the gate's integers are 0."""
    own = csr_array(gates.T)
    closed = csr_array(own.shape)
    for _ in range(_MOST_BALANCES + 1):
        known = (own + closed).sign()
        if _entries_of(sources, known) > most_entries:
            break
        dry = sources @ known
        dry.data = (dry.data == np.diff(sources.indptr)[rows_of(dry)]).astype(float)
        dry.eliminate_zeros()
        if _entries_of(fed.T, dry) > most_entries:
            break
        closed = csr_array(fed.T @ dry).sign()
    return closed


def _entries_of(left: csr_array, right: csr_array) -> float:
    """The most entries that their product can have."""
    return float((left @ np.diff(right.indptr)).sum())
