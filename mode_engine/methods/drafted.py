"""Makes sure of a usable front on a large model, whose first proof could take all the time there is."""

import math
from collections.abc import Callable

from ..core.errors import NoPlanError
from ..solving.drafts import is_large
from ..solving.run import Run
from .augmecon import augmecon
from .front import Front

_MOST_DRAFTS = 16


def with_drafts(run: Run, method: Callable[[], Front], points: int) -> Front:
    """Under a time limit, dives trace a coarse front first. They start the method, and fill in what it leaves."""
    if not (math.isfinite(run.options.deadline) and is_large(run.problem)):
        return method()
    coarse = max(2, int(_MOST_DRAFTS ** (1 / max(len(run.problem.objectives) - 1, 1))))
    try:
        with run.drafting():
            drafts = augmecon(run, min(points, coarse))
    except NoPlanError:
        return method()
    run.known += drafts.solutions
    try:
        front = method()
    except NoPlanError:
        return drafts
    if not run.stopped:
        return front
    return Front.among(run.problem, [*front.solutions, *drafts.solutions], front.coverage_gap)
