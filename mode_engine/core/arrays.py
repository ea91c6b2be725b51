"""The array types of the engine, and tables of points that are stored by column."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def with_rows(table: Floats, rows: Floats) -> Floats:
    """Stored by column, which is how a long table of points is searched."""
    return np.concatenate([table.T, rows.T], axis=1, out=np.empty((table.shape[1], len(table) + len(rows)))).T


def rows_at(table: Floats, positions: Ints) -> Floats:
    """Still stored by column, which indexing would undo."""
    return table.T.take(positions, axis=1).T
