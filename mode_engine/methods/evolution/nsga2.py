"""The evolution from its first plans to its last generation, and the front that it gives."""

import math
import time
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...core.solution import Solution
from ...solving.run import Run
from ...solving.subproblem import Outcome, Scope, Status, Subproblem
from ..first_plans import dives, first_plans, plans_from
from ..front import Front
from ..goals import balanced
from . import Evolution
from .archive import Archive
from .breeder import Breeder
from .integers import Integers
from .networks import Networks

_PLANS_PER_OBJECTIVE = 100
# Under a time limit, polishing gets the rest.
_EVOLVING_SHARE = 0.5


def nsga2(run: Run, evolution: Evolution, points: int | None = None, polish: bool = False) -> Front:
    """At most `points` plans, well spread. `polish` replaces each by a proven one that is as good or better."""
    if polish:
        evolution = replace(evolution, seconds=_EVOLVING_SHARE * run.options.seconds_left())
    archive = evolve_whole(run, evolution)
    plans = archive.spread(points or _PLANS_PER_OBJECTIVE * len(run.problem.objectives))
    if polish:
        plans = _polished(run, plans, archive.ranges)
    return Front.among(run.problem, plans)


def evolve_whole(run: Run, evolution: Evolution) -> Archive:
    """Within the run's own scope, so having no plan is an error."""
    deadline = time.time() + evolution.seconds
    return _evolved(run, run.scope, evolution, *first_plans(run), deadline)


def evolve_within(run: Run, scope: Scope, evolution: Evolution, known: list[Solution]) -> Archive | None:
    """From plans of that scope. None if it has none, or if the run stopped before it found one."""
    deadline, seeds = time.time() + evolution.seconds, dives(run, scope)
    plans = plans_from(run, scope, seeds, known)
    return _evolved(run, scope, evolution, seeds, plans, deadline) if plans else None


def _evolved(
    run: Run, scope: Scope, evolution: Evolution, seeds: list[Outcome], plans: list[Solution], deadline: float
) -> Archive:
    from .generations import Generations  # pymoo takes a second to import.

    archive, generator = Archive(run.problem, plans), np.random.default_rng(evolution.seed)
    is_integer, moves = run.problem.integer.all(), evolution.population // 2
    breeder: Breeder = (
        Integers(run, scope, generator, deadline) if is_integer else Networks(run, scope, seeds, generator, deadline)
    )

    parents = np.array(
        [plans[index].x[breeder.columns] for index in generator.choice(len(plans), evolution.population)]
    )
    shares = generator.dirichlet(np.ones(len(archive.ranges)), evolution.population)
    targets = archive.ideal + archive.ranges * (1 - shares)
    # The first local searches begin from the best of the founders, and the first parents are chosen among all these.
    for genes, effort in ((breeder.founders(parents, generator), 0), (parents[:0], moves)):
        found = breeder.plans(genes, targets[: len(genes)], archive, effort) + breeder.rest(archive)
        archive.add(found)
        plans += found

    generations = Generations(breeder, archive, plans, evolution.population, evolution.seed)
    timed = math.isfinite(min(deadline, run.options.deadline))
    last, last_gain, number = evolution.generations or (math.inf if timed else breeder.generations), 0, 1
    while number < last and run.has_time(deadline):
        run.keep(archive.plans)
        genes, targets = generations.children()
        children = breeder.plans(genes, targets, archive, moves)
        number += 1
        if archive.add(children) > breeder.least_gain:
            last_gain = number
        # Stalled: the latter half of the run, and no less than a default run, has gained nothing.
        if not evolution.generations and number - last_gain >= max(last_gain, breeder.generations):
            break
        generations.admit(children)
    archive.add(breeder.rest(archive))
    return archive


def _polished(run: Run, plans: list[Solution], ranges: Floats) -> list[Solution]:
    """The best sum of the objectives among the plans that are nowhere worse is efficient."""
    goal = balanced(run.problem, ranges, range(len(ranges)))
    doubtful = [plan for plan in plans if not plan.proven]
    outcomes = run.solve_all([Subproblem((goal,), run.scope.narrowed(plan.point), plan.x) for plan in doubtful])
    proven = {
        plan: outcome.solution
        for plan, outcome in zip(doubtful, outcomes, strict=True)
        if outcome.status is Status.OPTIMAL
    }
    return [proven.get(plan) or plan for plan in plans]
