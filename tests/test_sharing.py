"""Python 3.11 can crash if two threads make one object's `__dict__` at once."""

import gc
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from helpers import small_model

from mode_engine.api.request import Request
from mode_engine.api.work import Work
from mode_engine.core.solution import Solution
from mode_engine.files.cases import load_case
from mode_engine.methods.goals import single
from mode_engine.solving.local_pool import LocalPool
from mode_engine.solving.subproblem import Options, Scope, Subproblem

LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 30]))
NEW = {
    "problem": lambda: replace(LINE),
    "linear": lambda: replace(LINE.costs[0]),
    "solution": lambda: Solution(np.zeros(2), np.zeros(2), proven=True, gap=0.0),
    "case": lambda: replace(load_case("dairy")),
    "table": lambda: replace(next(iter(load_case("dairy").tables.values()))),
    "work": lambda: Work(Request(), 0.0, print),
}


class SlowToPickle:
    """It lets other threads in, as a garbage collection may."""

    def __init__(self):
        self.steps = []

    def __reduce__(self):
        self.steps.append("begun")
        time.sleep(0.2)
        self.steps.append("ended")
        return tuple, ()


def test_the_threads_of_a_pool_never_pickle_at_once():
    problem = replace(LINE, sites=(slow := SlowToPickle()))
    with LocalPool(2) as pool:
        goals = [single(problem, first) for first in range(2)]
        futures = [pool.submit(problem, Subproblem((goal,), Scope.whole(problem)), Options()) for goal in goals]
        assert [future.result(60).solution.x.max() for future in futures] == [30, 30]
    assert slow.steps == ["begun", "ended", "begun", "ended"]


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="the collector no longer runs while a dict is made")
@pytest.mark.parametrize("kind", NEW)
def test_what_threads_share_has_its_dict_from_the_start(kind):
    instance = NEW[kind]()
    held = gc.get_referents(instance)
    assert any(each is vars(instance) for each in held)
