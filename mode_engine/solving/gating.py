"""Which integers close which flows."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array, vstack

from ..core.arrays import Flags, Floats, least_in_rows, rows_of
from ..core.problem import Problem

# A gate also closes the flows beyond those in its own row, through so many balances.
_MOST_BALANCES = 3
# Of the matrix's entries. A hub behind many gates and before many flows would fill the memory.
_MOST_GROWTH = 10
# Of the smallest factor in its row. Less may be a yield or a share.
_LEAST_LUMP = 10


@dataclass(frozen=True, eq=False)
class Gating:
    """A gate is a set of integers, such as the sizes in which one site can be opened. It is shut if all are 0.

    `gates` has a row of ones for each. `closed` has a 1 for each column and each gate that, if shut, keeps the column
    at 0. A row of `rivals` has ones for the integers whose flows can take each other's place in some row.
    """

    gates: csr_array
    closed: csr_array
    rivals: csr_array

    @classmethod
    def of(cls, problem: Problem) -> "Gating":
        rows, limits = as_upper_limits(problem)
        feeding = _feeding(problem)
        sources, fed = (feeding < 0).astype(float), csr_array(feeding.T > 0, dtype=float)
        gates = _distinct(sources[_are_gated(problem, feeding)])
        closed, most = csr_array(gates.T.shape), most_entries(problem)
        for _ in range(_MOST_BALANCES + 1):
            dry, _ = _closing(sources, (closed + gates.T).sign(), most)
            if _entries_of(fed, dry) > most:
                break
            closed = (closed + fed @ dry).sign()
        _, rivalries = _closing((rows[limits <= 0] < 0).astype(float), closed, most)
        return cls(gates, closed, (_distinct(rivalries) @ gates).sign())


@lru_cache(maxsize=1)
def flows_of(problem: Problem) -> Flags:
    """The continuous columns and the integers beyond binaries, but for those that only feed others or add room."""
    feeding = _feeding(problem)
    only_feed = ((feeding < 0).sum(axis=0) > 0) & ((feeding > 0).sum(axis=0) == 0)
    return np.asarray(~problem.integer | ((problem.upper > 1) & ~only_feed & ~_add_room(problem)))


def wide_gates(problem: Problem) -> Flags:
    """The integers of which one lets more than one of another column through."""
    feeding = _feeding(problem)
    gated = feeding[_are_gated(problem, feeding)]
    are_wide = -gated.data > least_in_rows(gated.maximum(0))[rows_of(gated)]
    return np.isin(np.arange(len(problem.lower)), gated.indices[are_wide])


def as_upper_limits(problem: Problem) -> tuple[csr_array, Floats]:
    """Every row, and then every row negated."""
    return vstack([problem.matrix, -problem.matrix], format="csr"), np.append(problem.row_upper, -problem.row_lower)


def most_entries(problem: Problem) -> int:
    """For a matrix that is derived from its own."""
    return int(_MOST_GROWTH * problem.matrix.nnz)


def _feeding(problem: Problem) -> csr_array:
    """The rows `fed - sources <= 0`, where nothing that is fed can be negative."""
    rows, limits = as_upper_limits(problem)
    return rows[(limits == 0) & ((rows > 0) @ (problem.lower < 0) == 0)]


def _add_room(problem: Problem) -> Flags:
    """The columns that make room for continuous ones in lumps, as in `flow <= 100 + 40 * machines`."""
    rows, limits = as_upper_limits(problem)
    are_one_sided = np.isfinite(limits) & np.tile(problem.row_lower != problem.row_upper, 2)
    rows = rows[are_one_sided & (abs(rows) @ ~problem.integer > 0)]
    are_lumps = -rows.data >= _LEAST_LUMP * least_in_rows(rows)[rows_of(rows)]
    return np.isin(np.arange(len(problem.lower)), rows.indices[are_lumps])


def _are_gated(problem: Problem, feeding: csr_array) -> Flags:
    """For each row, whether its sources make a gate."""
    return np.asarray((feeding < 0) @ (flows_of(problem) | (problem.lower < 0)) == 0)


def _closing(sources: csr_array, closed: csr_array, most: int) -> tuple[csr_array, csr_array]:
    """For each row of sources, ones for the gates that close them all, and for those that close only some."""
    counts = sources @ (closed if _entries_of(sources, closed) <= most else csr_array(closed.shape))
    wholly = counts.copy()
    wholly.data = (counts.data == np.diff(sources.indptr)[rows_of(counts)]).astype(float)
    wholly.eliminate_zeros()
    return wholly, counts.sign() - wholly


def _distinct(sets: csr_array) -> csr_array:
    """Its rows that are not empty, the most frequent first."""
    spelt = [members.tobytes() for members in np.split(sets.sorted_indices().indices, sets.indptr[1:-1])]
    rows = {members: row for row, members in enumerate(spelt)}
    return sets[[rows[members] for members, _ in Counter(spelt).most_common() if members]]


def _entries_of(left: csr_array, right: csr_array) -> float:
    """The most that their product can have."""
    return float((left @ np.diff(right.indptr)).sum())
