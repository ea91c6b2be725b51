"""What a worker does in a stress test: it draws the data, and finds out what becomes of each plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import points_of
from ..core.errors import InfeasibleError, InputError, located, suggest
from ..core.problem import Problem
from ..core.solution import Solution
from ..methods.goals import balanced, lexicographic
from ..methods.payoff import Payoff
from ..modeling.case import Case
from ..modeling.plan_view import PlanView
from ..modeling.uncertainty import Resolved, Simulated, Uncertainty, within
from ..solving.solver import Solver
from ..solving.subproblem import Goal, Options, Outcome, Scope, Status, Subproblem, Tchebycheff


@dataclass(frozen=True)
class Held:
    """A design by name, and the plan's place between the best (0) and the worst (1) that this design gives.

    `first` is the objective for which the plan is that design's best, if there is one.
    """

    design: Mapping[str, float]
    place: Floats
    first: int | None


@dataclass(frozen=True, eq=False)
class Batch:
    """Its measures are, by plan and draw, each objective's value (NaN for none) and then 1 if it is violated."""

    uncertainty: Uncertainty
    plans: Sequence[PlanView | Held]
    seed: tuple[int, int]
    count: int

    def __call__(self, solver: Solver, subproblem: Subproblem, options: Options) -> Outcome:
        rule, width = self.uncertainty, len(solver.problem.objectives) + 1
        if isinstance(rule, Simulated):
            views = [plan for plan in self.plans if isinstance(plan, PlanView)]
            outcomes = [rule.outcomes(plan, np.random.default_rng(self.seed), self.count) for plan in views]
            return Outcome(Status.UNKNOWN, measures=np.array(outcomes, dtype=float).transpose(0, 2, 1))
        generator, rows, failure = np.random.default_rng(self.seed), [], None
        try:
            for _ in range(self.count):
                problems = list(map(cache, rule.problems(generator)))
                rows.append([_outcome(problems, plan, options, width) for plan in self.plans if isinstance(plan, Held)])
        except _UnansweredError as error:
            failure = error.args[0]
        measures = np.array(rows).reshape(len(rows), len(self.plans), width).transpose(1, 0, 2)
        return Outcome(Status.UNKNOWN, solves=len(rows) * len(self.plans), failure=failure, measures=measures)


class _UnansweredError(Exception):
    """Out of time, or the solvers failed. Such a draw is left out for every plan, and never counts as violated."""


def _outcome(problems: Sequence[Callable[[], Problem]], plan: Held, options: Options, width: int) -> list[float]:
    for position, built in enumerate(problems):
        try:
            problem = built()
        except InfeasibleError:
            continue
        if found := _flows(problem, plan, options):
            return [*problem.values(found.point).values(), float(position > 0)]
    return [*[np.nan] * (width - 1), 1.0]


def _flows(problem: Problem, plan: Held, options: Options) -> Solution | None:
    """The best with the design held, at the plan's own place among them."""
    names, columns = problem.names, np.flatnonzero(problem.design)
    values = np.array([plan.design.get(names[at], 0.0) for at in columns])
    if (values < problem.lower[columns]).any() or (values > problem.upper[columns]).any():
        return None
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[columns] = upper[columns] = values
    solver = Solver(problem := replace(problem, lower=lower, upper=upper, integer=problem.integer & ~problem.design))

    def solved(*goals: Goal, start: Solution | None = None) -> Solution | None:
        outcome = solver.solve(Subproblem(goals, Scope.whole(problem), start.x if start else None), options)
        if outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            raise _UnansweredError("a draw is unbounded" if outcome.status is Status.UNBOUNDED else outcome.failure)
        return outcome.solution

    end = solved(*lexicographic(problem, plan.first or 0))
    if not end or plan.first is not None:
        return end
    count = len(problem.objectives)
    payoff = Payoff.of(problem, [end, *(solved(*lexicographic(problem, k), start=end) or end for k in range(1, count))])
    target = payoff.ideal + plan.place * np.ptp(points_of(payoff.rows), axis=0)
    nearest = Goal(np.zeros(count), Tchebycheff(1 / payoff.ranges, target))
    return solved(nearest, balanced(problem, payoff.ranges, range(count)), start=end)


def named_uncertainty(case: Case, problem: Problem, widths: Mapping[str, float]) -> Resolved:
    """Of settings and columns; or else of the limits of constraints, and the coefficients of objectives."""
    rows = {name: [at] for family in problem.constraints for name, at in family.members()}
    rows |= {family.name: family.positions.tolist() for family in problem.constraints if family.name}
    objectives = [each.name for each in problem.objectives]
    of_problem = {} if case.model.tables else {name: widths[name] for name in widths if name in (*rows, *objectives)}
    of_case = {name: width for name, width in widths.items() if name not in of_problem}
    for name in of_case:
        if not case.model.tables:
            raise InputError(f"uncertain: there is no objective or row '{name}'. {suggest(name, [*objectives, *rows])}")
        case.with_noise(name, 0.0, np.random.default_rng(), f"uncertain {name}")
    chosen_rows = {name: rows[name] for name in of_problem if name not in objectives}

    def problems(generator: np.random.Generator) -> list[Callable[[], Problem]]:
        drawn = case
        for name, width in of_case.items():
            drawn = drawn.with_noise(name, width, generator)
        if of_case:
            return [located("a draw gives data that the model refuses, so draw others")(drawn.problem)]
        factors = np.ones(len(problem.row_lower))
        for name, positions in chosen_rows.items():
            factors[positions] += of_problem[name] * generator.uniform(-1, 1, len(positions))
        noise = generator.uniform(-1, 1, (len(objectives), len(problem.lower)))
        shaken = tuple(
            replace(each, coefficients=each.coefficients * (1 + of_problem.get(each.name, 0.0) * own))
            for each, own in zip(problem.objectives, noise, strict=True)
        )
        lower, upper = (
            np.where(np.isfinite(side), side * factors, side) for side in (problem.row_lower, problem.row_upper)
        )
        return [lambda: replace(problem, row_lower=lower, row_upper=upper, objectives=shaken)]

    return Resolved(", ".join(f"{name} {within(width)}" for name, width in widths.items()), problems)
