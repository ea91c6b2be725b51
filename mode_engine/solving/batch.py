"""Sets up and checks many subproblems of integers at once. One at a time, that is a tenth of a quick search's time.

It proves an optimum where the first answer is plainly right, and leaves every other case to an Inquiry.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats
from ..core.problem import Problem
from ..core.solution import Solution
from .bases import may_borrow
from .program import Answer, Program
from .searches import Searches, Tally
from .subproblem import Options, Question, Subproblem
from .units import bulk_of


def suits(problem: Problem) -> bool:
    on_lattices = all(cost.on_lattice for cost in problem.costs)
    return bool(on_lattices and problem.integer.all() and not problem.envelope_rows.size and not bulk_of(problem).any())


def _is_plain(subproblem: Subproblem, options: Options) -> bool:
    """One weighted goal, a start, and nothing but upper limits."""
    goals, scope = subproblem.goals, subproblem.scope
    if len(goals) != 1 or goals[0].tchebycheff or subproblem.start is None or subproblem.heuristic or options.gap:
        return False
    return not scope.fixed and max(scope.floors.tolist()) == -math.inf


class Batch:
    """A question is known by its position. The arrays have a row for each plain one, and count in steps.

    As in a Program, their last column is the Tchebycheff distance, which is 0.
    """

    def __init__(self, searches: Searches, questions: Sequence[Question]) -> None:
        self._searches, self._problem = searches, searches.problem
        costs, width = self._problem.costs, len(self._problem.lower) + 1
        plain = {at: question[0] for at, question in enumerate(questions) if _is_plain(*question)}
        self._objectives, self._starts = np.zeros((len(costs), width)), np.zeros((len(plain), width))
        self._objectives[:, :-1] = [cost.scaled for cost in costs]
        self._limits, weights = np.zeros((2, len(plain), len(costs)))
        for row, each in enumerate(plain.values()):
            self._starts[row, :-1], weights[row] = each.start, each.goals[0].weights
            self._limits[row] = [
                cost.floor(limit) for cost, limit in zip(costs, each.scope.limits.tolist(), strict=True)
            ]
        weights *= [cost.unit for cost in costs]
        self._goals = np.rint(weights) @ self._objectives
        usable = (abs(weights - np.rint(weights)) <= tolerances.LATTICE * abs(weights)).all(axis=1)
        usable &= (abs(self._goals) <= tolerances.MOST_STEPS).all(axis=1)
        usable &= self._are_valid(self._starts[:, :-1], self._limits)
        self._row_of = {at: row for row, at in enumerate(plain) if usable[row]}
        self._resumes = [may_borrow(*questions[at]) for at in plain]
        self._answers: dict[int, Answer] = {}

    def __contains__(self, at: int) -> bool:
        return at in self._row_of

    def search(self, at: int, options: Options, tally: Tally) -> None:
        if (seconds := options.seconds_left()) <= 0:
            return
        row = self._row_of[at]
        limits = enumerate(self._limits[row].tolist())
        fences = [(self._objectives[objective], limit) for objective, limit in limits if math.isfinite(limit)]
        goal, start, resumes = self._goals[row], self._starts[row], self._resumes[row]
        program = Program(goal, fences, {}, seconds, start, tolerances.LATTICE_GAP, resumes=resumes)
        answer = self._searches.ask(self._searches.first_setting(options), program, tally)
        if answer.x is not None:
            self._answers[at] = answer

    def optima(self) -> dict[int, Solution]:
        """The plans that are valid, reach the solver's bound, and are no worse than their starts."""
        if not self._answers:
            return {}
        rows = [self._row_of[at] for at in self._answers]
        plans = self._problem.settle(np.array([answer.x for answer in self._answers.values()]))
        bounds = [answer.bound for answer in self._answers.values()]
        values, of_starts = ((self._goals[rows, :-1] * x).sum(axis=1) for x in (plans, self._starts[rows, :-1]))
        proven = (abs(values - bounds) <= tolerances.LATTICE_NOISE) & (values <= of_starts)
        proven &= self._are_valid(plans, self._limits[rows])
        return {
            at: Solution(x, self._problem.point(x), True, 0.0, value)
            for at, x, value, is_proven in zip(self._answers, plans, values.tolist(), proven.tolist(), strict=True)
            if is_proven
        }

    def _are_valid(self, plans: Floats, limits: Floats) -> Flags:
        return np.asarray(self._problem.admits(plans) & (plans @ self._objectives[:, :-1].T <= limits).all(axis=1))
