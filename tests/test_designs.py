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


# A wish, the position that has changed in it, and what is left of it.
CHANGES = {
    "a site opens": ([1, 1, 1, 0, 1, 0, 0], 1, [1, 1, FREE, FREE, 1, 0, 0]),
    "a customer moves to a closed site": ([1, 0, 1, 1, 1, 0, 0], 3, [1, FREE, FREE, 1, 1, 0, 0]),
    "no row breaks": ([1, 0, 1, 0, 1, 1, 0], 5, [1, 0, 1, 0, 1, 1, 0]),
    "too many": ([1, 0, 1, 0, 1, 1, 1], 5, [1, 0, 1, 0, FREE, 1, FREE]),
    "too few": ([1, 0, 1, 0, 0, 0, 0], 5, [1, 0, 1, 0, FREE, 0, FREE]),
}


@pytest.mark.parametrize("names", [*([name] for name in CHANGES), list(CHANGES)], ids=[*CHANGES, "all at once"])
def test_a_change_frees_what_may_have_to_follow(designs, names):
    wishes, changed, loosened = zip(*map(CHANGES.get, names), strict=True)
    given = np.array(wishes, dtype=float)
    np.testing.assert_array_equal(designs.loosened(given, np.eye(7, dtype=bool)[list(changed)]), loosened)
    assert given.tolist() == list(wishes)
