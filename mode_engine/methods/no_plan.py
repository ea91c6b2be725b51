"""Says why a run has no plan: the data, a fixed variable, a limit, the time or the solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..core.errors import InfeasibleError, NoPlanError, UnboundedError
from ..core.labels import name_at
from ..solving.gates import doubt_about
from ..solving.run import Run
from ..solving.subproblem import Goal, Outcome, Scope, Status, Subproblem
from ..solving.units import units_of, with_fractions
from .diagnosis.infeasibility import infeasibility
from .diagnosis.runaway import runaway
from .goals import any_plan, single


@dataclass(frozen=True)
class _Bound:
    """`direction * cost <= direction * cost limit`: a limit where the direction is 1, a floor where it is -1."""

    objective: int
    direction: int
    cost: float

    def added_to(self, scope: Scope) -> Scope:
        limits, floors = scope.limits.copy(), scope.floors.copy()
        (limits if self.direction > 0 else floors)[self.objective] = self.cost
        return replace(scope, limits=limits, floors=floors)


def explain_unknown(run: Run, lacking: str | None = None) -> NoPlanError:
    """`lacking` is for work that looks for something else than a plan."""
    may_exist = "" if lacking else ", though one may exist"
    if run.stopped == "time_limit":
        return NoPlanError(f"{lacking or 'No plan was found'} within the time limit{may_exist}. Allow more time.")
    if run.stopped == "interrupted":
        return NoPlanError(f"Interrupted. {lacking}." if lacking else "Interrupted before any plan was found.")
    return NoPlanError(f"{lacking or 'No plan was found'}{may_exist}: {run.failure}. Try another solver.")


def explain_unbounded(run: Run, objective: int, held: Sequence[int]) -> UnboundedError:
    cause = f" as {moves}" if (moves := runaway(run, objective, held)) else ""
    name = run.problem.objectives[objective].name
    return UnboundedError(f"{name} is unbounded: it improves without end{cause}. Add the limit that the model lacks.")


def explain_infeasible(run: Run) -> InfeasibleError:
    """Adds the user's restrictions one at a time, and names the first that cannot be met."""
    problem = run.problem
    bounds = [
        _Bound(objective, direction, cost)
        for direction, costs in ((1, run.scope.limits), (-1, run.scope.floors))
        for objective, cost in enumerate(costs)
        if math.isfinite(cost)
    ]
    scope = Scope.whole(problem)
    plain = _any_plan(run, scope) if bounds or run.scope.fixed else Outcome(Status.INFEASIBLE)
    if plain.status is Status.INFEASIBLE:
        return InfeasibleError(_conflict(run))
    scope = replace(scope, fixed=run.scope.fixed)
    if plain.solution and scope.fixed and (not bounds or _any_plan(run, scope).status is Status.INFEASIBLE):
        held = " and ".join(f"{name_at(problem.variables, column)}={value:g}" for column, value in scope.fixed.items())
        return InfeasibleError(f"No plan has {held}, though the case has plans otherwise. Fix fewer variables.")
    for position, bound in enumerate(bounds):
        goal = Goal(bound.direction * single(problem, bound.objective).weights)
        (outcome,) = run.solve_all([Subproblem((goal,), scope)])
        best = outcome.solution
        if best and best.proven and goal.value(best.point) > bound.direction * bound.cost:
            others = f" with {' and '.join(_spell(run, other) for other in bounds[:position])}" if position else ""
            reached = problem.objectives[bound.objective].to_value(best.point[bound.objective])
            within = f" (within a gap of {best.gap:.2g})" if best.gap else ""
            return InfeasibleError(
                f"No plan has {_spell(run, bound)}: the nearest that can be reached{others} is {reached:.12g}{within}. "
                "Loosen the limit."
            )
        scope = bound.added_to(scope)
    return InfeasibleError("No plan meets the case together with the limits and fixed variables. Loosen them.")


def _conflict(run: Run) -> str:
    if doubt := doubt_about(run.problem):
        return f"The solvers find no feasible plan. {doubt.cause}"
    if spread := units_of(with_fractions(run.problem)).doubt:
        return f"The solvers find no feasible plan. {spread.cause} If they are right:\n{infeasibility(run)}"
    return infeasibility(run)


def _any_plan(run: Run, scope: Scope) -> Outcome:
    return run.solve_all([Subproblem((any_plan(run.problem),), scope)])[0]


def _spell(run: Run, bound: _Bound) -> str:
    objective = run.problem.objectives[bound.objective]
    relation = "<=" if bound.direction * objective.sign > 0 else ">="
    return f"{objective.name} {relation} {objective.to_value(bound.cost):.12g}"
