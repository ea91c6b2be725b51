"""Rows that tie each flow to its gate, where a model ties only their sum.

Under `flow[1] + flow[2] <= capacity * open`, an LP serves a customer from a site that is open by a hair, and its bound
is weak. Every plan also meets the *link* `flow[1] <= most * open`, where `most` is all that this flow can ever be.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack

from ..core import tolerances
from ..core.arrays import largest_in_rows
from ..core.problem import Problem
from .bounds import safe_bounds
from .gating import Gating
from .lots import lot_links


def links_of(problem: Problem, gating: Gating) -> csr_array:
    """Each row is at most 0 in every plan."""
    _, upper = safe_bounds(problem)
    flows, closers = gating.closed.nonzero()
    picked, closing = eye_array(len(upper), format="csr")[flows], gating.gates[closers]
    singles = picked - diags_array(upper[flows]) @ closing
    # Of a flow's gates, its setup closes the fewest others.
    order = np.argsort(np.bincount(closers)[closers], kind="stable")
    narrowest = order[np.unique(flows[order], return_index=True)[1]]
    setups = csr_array(picked[narrowest].T @ closing[narrowest])
    links = vstack([singles, *lot_links(problem, setups)], format="csr")
    return links[largest_in_rows(links, np.abs(links.data)) < tolerances.WIDEST_CUT]
