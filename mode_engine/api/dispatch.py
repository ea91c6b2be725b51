"""From the name of a method or a heuristic to its work."""

from functools import partial

from ..core.errors import InputError, suggest
from ..methods.augmecon import augmecon
from ..methods.drafted import with_drafts
from ..methods.evolution import Evolution
from ..methods.evolution.nsga2 import nsga2
from ..methods.exact import exact
from ..methods.front import Front
from ..methods.heuristics import Warn, dive, models_own, relax_and_fix
from ..methods.payoff import lexicographic_optima
from ..methods.weighted import weighted
from ..modeling.case import Model
from ..solving.run import Run
from .request import Method

_GRID_METHODS = {"augmecon": augmecon, "weighted": weighted}
_GRID_POINTS = 10
_HEURISTICS = {"dive": dive, "relax-and-fix": relax_and_fix}
# Of a time limit, for the payoff table that an evolution starts from.
_PAYOFF_SHARE = 0.5


def front_by(run: Run, method: Method, seed: int) -> Front:
    points = method.points or _GRID_POINTS
    if method.name == "exact":
        return with_drafts(run, partial(exact, run, method.tolerance), points)
    if method.name in _GRID_METHODS:
        return with_drafts(run, partial(_GRID_METHODS[method.name], run, points), points)
    if method.from_payoff:
        run.known += lexicographic_optima(run, range(len(run.problem.objectives)), run.deadline_after(_PAYOFF_SHARE))
    return nsga2(run, evolution_of(method, seed), method.points, method.polish)


def evolution_of(method: Method, seed: int) -> Evolution:
    return Evolution(method.population or Evolution.population, method.generations, seed)


def plan_by(run: Run, model: Model, heuristic: str | None, first: int, warn: Warn) -> Front:
    if heuristic is None:
        return Front(lexicographic_optima(run, [first]), None)
    known = _HEURISTICS | {name: partial(models_own, own) for name, own in model.heuristics.items()}
    if heuristic not in known:
        raise InputError(f"{model.name} has no heuristic '{heuristic}'. {suggest(heuristic, known)}")
    return Front([known[heuristic](run, first, warn)], None)
