"""What a change of one design variable leaves for a dive to decide."""

import numpy as np
import pytest

from mode_engine.core.designs import Designs
from mode_engine.modeling.builder import Builder

FREE = np.nan


@pytest.fixture(scope="module")
def designs():
    """One customer goes to one of two sites. Of three permits, one or two are held."""
    builder = Builder()
    opened, assigned = (builder.choices(name, range(2)) for name in ("open", "assign"))
    permits = list(builder.choices("permit", range(3)).values())
    for site in range(2):
        builder.require("gate", site, assigned[site] <= opened[site])
    builder.require("served", (), assigned[0] + assigned[1] == 1)
    builder.require("few", (), sum(permits) <= 2)
    builder.require("some", (), sum(permits) >= 1)
    builder.objective("sites", "min", opened[0] + opened[1])
    builder.objective("permits", "max", sum(permits))
    return Designs(builder.problem(), ())


@pytest.mark.parametrize(
    ("wish", "changed", "loosened"),
    [
        ([1, 1, 1, 0, 1, 0, 0], 1, [1, 1, FREE, FREE, 1, 0, 0]),
        ([1, 0, 1, 1, 1, 0, 0], 3, [1, FREE, FREE, 1, 1, 0, 0]),
        ([1, 0, 1, 0, 1, 1, 0], 5, [1, 0, 1, 0, 1, 1, 0]),
        ([1, 0, 1, 0, 1, 1, 1], 5, [1, 0, 1, 0, FREE, 1, FREE]),
        ([1, 0, 1, 0, 0, 0, 0], 5, [1, 0, 1, 0, FREE, 0, FREE]),
    ],
    ids=["a site opens", "a customer moves to a closed site", "no row breaks", "too many", "too few"],
)
def test_a_change_frees_what_may_have_to_follow(designs, wish, changed, loosened):
    given = np.array(wish, dtype=float)
    np.testing.assert_array_equal(designs.loosened(given, np.arange(7) == changed), loosened)
    assert given.tolist() == wish
