"""The array types of the engine, and small helpers for arrays."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def with_rows(table: Floats, rows: Floats) -> Floats:
    """Stored by column, which is how a long table of points is searched."""
    return np.concatenate([table.T, rows.T], axis=1, out=np.empty((table.shape[1], len(table) + len(rows)))).T


def rows_at(table: Floats, positions: Ints) -> Floats:
    """Still stored by column, which indexing would undo."""
    return table.T.take(positions, axis=1).T


def least_in_rows(matrix: "csr_array") -> Floats:
    """The size of each row's smallest entry."""
    least = np.full(matrix.shape[0], np.inf)
    np.minimum.at(least, rows_of(matrix), np.abs(matrix.data))
    return least


def largest_in_rows(matrix: "csr_array", sizes: Floats) -> Floats:
    """Of sizes that go with its entries."""
    largest = np.zeros(matrix.shape[0])
    np.maximum.at(largest, rows_of(matrix), sizes)
    return largest


def best_in_rows(matrix: "csr_array", scores: Floats) -> Ints:
    """For each row with a score above 0, the position of its best entry. The scores go with the entries."""
    order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0)]
    return order[np.unique(rows_of(matrix)[order], return_index=True)[1]]


def least_size(lower: Floats, upper: Floats) -> Floats:
    """Of each pair of limits, but for 0, which is the same in any unit."""
    sizes = np.abs([lower, upper])
    return np.asarray(np.where(sizes > 0, sizes, np.inf).min(axis=0))


def power_of_two(sizes: Floats) -> Floats:
    """The largest within each. To divide by it loses no digit."""
    return np.asarray(2 ** np.floor(np.log2(sizes)))


def rows_of(matrix: "csr_array") -> Ints:
    """The row of each entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def median(values: Floats) -> float:
    """0 for none. NumPy's own would import the masked arrays, in every worker."""
    return float(np.sort(values)[(len(values) - 1) // 2 : len(values) // 2 + 1].mean()) if values.size else 0.0
