"""The Lagrangian heuristic: price the plant's and the suppliers' capacities, then solve with few suppliers and sites.

It works on the Problem's families, in the engine's terms: the goal is a cost, and its bound a lower one.
"""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.solving.subproblem import Options, Outcome, Status, Subproblem

from .pricing import Priced, Pricing

if TYPE_CHECKING:
    from mode_engine.solving.solver import Solver

_MOST_ITERATIONS = 150
_PATIENCE = 8
_LEAST_STEP = 1e-4
_LEAST_AIM = 1e-4
_SUPPLIERS, _SITES = 8, 4
_REPAIR_SECONDS = 20.0
_REPAIR_GAP = 1e-4


def lagrangian(solver: "Solver", subproblem: Subproblem, options: Options) -> Outcome:
    pricing = Pricing(solver.problem, subproblem.goals[0], subproblem.scope.limits)
    best = _best_prices(pricing, time.time() + options.seconds_left() / 2)
    if not best:
        return Outcome(Status.UNKNOWN)
    suppliers, sites, solves = _SUPPLIERS, _SITES, 1
    while options.seconds_left() > 0:
        excluded = pricing.beyond_shortlists(best, suppliers, sites)
        scope = replace(subproblem.scope, fixed=dict.fromkeys(excluded.tolist(), 0.0) | dict(subproblem.scope.fixed))
        limited = replace(options, gap=_REPAIR_GAP, deadline=min(options.deadline, time.time() + _REPAIR_SECONDS))
        repair = solver.solve(Subproblem(subproblem.goals, scope), limited)
        solves += repair.solves
        if plan := repair.solution:
            return Outcome(Status.FEASIBLE, replace(plan, proven=False, gap=None, bound=best.bound), solves)
        if not excluded.size:
            break
        suppliers, sites = 2 * suppliers, 2 * sites
    return Outcome(Status.UNKNOWN, solves=solves)


def _best_prices(pricing: Pricing, deadline: float) -> Priced | None:
    """The subgradient method, with Polyak's step towards the cost of a greedy plan."""
    multipliers: Floats = np.zeros(pricing.count)
    if not (latest := pricing.at(multipliers, deadline)):
        return None
    first, greedy = latest.bound, latest.bound + pricing.cost_of_capacity(latest)
    best, step, idle = latest, 1.0, 0
    for _ in range(_MOST_ITERATIONS):
        excess = np.where(multipliers > 0, latest.excess, np.maximum(latest.excess, 0.0))
        if not excess.any() or step < _LEAST_STEP:
            break
        # The greedy plan ignores limits on objectives, so the bound can leave its cost far behind.
        aim = _LEAST_AIM * abs(best.bound) + (best.bound - first) * step * pricing.has_limits
        target = max(greedy, best.bound + aim)
        multipliers = np.maximum(multipliers + step * (target - latest.bound) * excess / (excess @ excess), 0.0)
        if not (latest := pricing.at(multipliers, deadline)):
            break
        best, idle = (latest, 0) if latest.bound > best.bound else (best, idle + 1)
        if idle == _PATIENCE:
            step, idle = step / 2, 0
    return best
