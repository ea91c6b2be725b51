"""A Layout's rows as equations in *offsets*: how far each column and each row is from its nearer bound at some point.

No plan has a negative offset, and an LP's optimum has few above 0. That is the form in which a row can be rounded.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from ..core import tolerances
from ..core.arrays import Flags, Floats, best_in_rows, rows_of
from .layout import Layout

# The offset of a column with no bound. It may be negative in a plan, so it must rule out any cut that it is in.
_FAR = 1e30
# A larger bound counts as none. Where it cancels in a sum, it would take the digits that rounding depends on.
_LARGEST_BOUND = 1e7
# A longer gate would fill every row that its flow is in.
_LONGEST_GATE = 10


@dataclass(frozen=True, eq=False)
class Equations:
    """Every plan x has `matrix @ offsets == totals`, with `offsets = to_offsets @ x - shifts`.

    The offsets of the columns come first. They have their `values` at the point, and some are `whole` in every plan.
    """

    matrix: csr_array
    totals: Floats
    values: Floats
    whole: Flags
    to_offsets: csr_array
    shifts: Floats

    @classmethod
    def at(cls, x: Floats, layout: Layout, choices: Flags) -> "Equations":
        """Of the layout's integers, only the `choices` are taken as whole."""
        height, width = layout.matrix.shape
        lower = np.append(np.where(choices, np.ceil(layout.lower), layout.lower), layout.row_lower)
        upper = np.append(np.where(choices, np.floor(layout.upper), layout.upper), layout.row_upper)
        lower[np.abs(lower) > _LARGEST_BOUND], upper[np.abs(upper) > _LARGEST_BOUND] = -np.inf, np.inf
        spread = vstack([eye_array(width), layout.matrix], format="csr")
        point = spread @ x
        is_high = upper - point < point - lower
        bounds, signs = np.where(is_high, upper, lower), np.where(is_high, -1.0, 1.0) * (lower != upper)
        is_free = np.isinf(bounds)
        bounds[is_free] = 0.0
        values = np.where(is_free, _FAR, signs * (point - bounds))
        values[values < tolerances.FEASIBILITY] = 0.0
        rows, signed = hstack([layout.matrix, -eye_array(height)], format="csr"), diags_array(signs)
        whole = np.append(choices, np.zeros(height, dtype=bool))
        return cls(rows @ signed, -(rows @ bounds), values, whole, signed @ spread, signs * bounds)._through_gates()

    @property
    def slacks(self) -> Floats:
        """The values of the rows' offsets."""
        return self.values[self.to_offsets.shape[1] :]

    @property
    def flows(self) -> csr_array:
        """The matrix at the columns that are not whole."""
        width = self.to_offsets.shape[1]
        return self.matrix[:, :width] @ diags_array(~self.whole[:width] * 1.0)

    def summed(self, weights: csr_array) -> "Equations":
        """One for each row of weights."""
        return replace(self, matrix=_product(weights, self.matrix), totals=weights @ self.totals)

    def in_columns(self, rows: csr_array, limits: Floats) -> tuple[csr_array, Floats]:
        """Upper limits on offsets, as limits on the Layout's columns."""
        return _product(rows, self.to_offsets), limits + rows @ self.shifts

    def _through_gates(self) -> "Equations":
        """A flow that is as near to a row like `flow <= 40 * lorries` as to its bounds gives way to that row."""
        flows, lengths = self.flows, np.diff(self.matrix.indptr)
        is_gate = (np.diff(flows.indptr) == 1) & (abs(self.matrix) @ self.whole > 0) & (lengths <= _LONGEST_GATE)
        gates = csr_array((diags_array(is_gate * 1.0) @ flows).T)
        distances = self.slacks[gates.indices] / np.abs(gates.data)
        nearest = best_in_rows(gates, (distances <= self.values[rows_of(gates)]) / (1 + distances))
        places = (rows_of(gates)[nearest], gates.indices[nearest])
        added = flows @ csr_array((1 / gates.data[nearest], places), gates.shape)
        # The gate itself stays as it is.
        return self.summed(diags_array(1 + added.diagonal()) - added)


def _product(left: csr_array, right: csr_array) -> csr_array:
    """Without the rounding errors that are left where terms cancel."""
    sums = csr_array(left @ right)
    return csr_array(sums * (abs(sums) > tolerances.LAST_DIGITS * (abs(left) @ abs(right))))
