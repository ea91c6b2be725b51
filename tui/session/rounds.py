"""Solves the rounds of a search behind the screen: drafts at once, then their proof, then the front around them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from mode_engine.core.errors import NoPlanError
from mode_engine.core.solution import Solution
from mode_engine.methods.no_plan import explain_unknown
from mode_engine.methods.region import Region
from mode_engine.methods.rltp import Search, Settings
from mode_engine.solving.drafts import is_large
from mode_engine.solving.run import Run

from .tasks import Task

# Idle workers stop once the region has so many plans.
_FILLED = 25


@dataclass(frozen=True)
class Solved:
    """Without a round, `nearest` is the plan that comes nearest to the levels. `stopped` says why it is cut short."""

    search: Search | None
    nearest: Solution | None
    stopped: str | None


def solved_round(
    task: Task, before: Search | Settings, known: Sequence[Solution], drafted: Callable[[Search], None]
) -> Solved:
    """The round is the one that a script gets: drafts and known plans serve it only as starts."""
    run = task.new_run()
    run.known += known
    settings = before if isinstance(before, Settings) else before.settings
    large = is_large(run.problem)
    # The payoff table of a small model is quick, and gives the first designs.
    search = before if isinstance(before, Search) else None if large else Search.begun(run, settings)
    if run.problem.integer.any() and not settings.evolution:
        run.known += search.known if search else []
        with run.drafting(from_known=search is not None), suppress(NoPlanError):
            if drafts := (search or Search.begun(run, settings)).next_round(run):
                run.known += drafts.known
                task.tell(partial(drafted, drafts))
                task.doing = "Proving"
    proof = task.new_run()
    proof.known[:] = run.known
    search = search or Search.begun(proof, settings)
    following = search.next_round(proof)
    if not following and not search.rounds:
        raise explain_unknown(proof)
    nearest = None
    if not following and not proof.gave_up and np.isfinite(search.levels).any():
        task.doing = "Looking for the nearest plan"
        nearest = search.nearest_to(proof, search.levels)
    return Solved(following, nearest, (proof.failure or proof.stopped) if proof.gave_up else None)


def fill_in(run: Run, search: Search, known: Sequence[Solution]) -> list[Solution]:
    """On idle workers: more efficient plans within the round's limits, from the widest gap on."""
    run.priority = -1
    run.known += known
    proven = [plan for plan in known if plan.proven]
    region = Region(run, search.payoff, search.rounds[-1].limits, proven, search.settings.rho)
    region.fill_gaps(_FILLED)
    return [plan for plan in region.plans if plan.proven]
