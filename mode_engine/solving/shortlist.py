"""For `--solver auto`: gives the solvers only the integers that the LP's reduced costs cannot rule out.

The best plan that moves only a shortlist of the cheapest integers is the optimum, unless it costs more than the LP's
bound plus the first price left out. Then the list grows.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.problem import Problem
from .program import Answer, Ask, Omitted, Program
from .ranking import Ranking
from .subproblem import Status

# The first list has the integers with no price, and so many more, or this share more.
_FEWEST_PRICED, _PRICED_SHARE = 30, 0.3
_GROWTH = 3
# Of the list that must suffice. A longer trial would take about as long as that one.
_LARGEST_TRIAL = 0.5
# A list may hold no plan, and be slow to show it.
_TIME_SHARE_WITH_NO_PLAN = 0.5


def suits(problem: Problem) -> bool:
    return bool(_LARGEST_TRIAL * problem.integer.sum() > _FEWEST_PRICED)


def solve(rank: Callable[[Program], Ranking | None], solvers: Ask, program: Program) -> Answer:
    deadline = time.perf_counter() + program.seconds
    if (ranking := rank(program)) is None:
        seconds = deadline - time.perf_counter()
        return solvers(replace(program, seconds=seconds)) if seconds > 0 else Answer(Status.UNKNOWN)
    best, bound, is_trial = program.start, ranking.bound, True
    length = first = ranking.unpriced + max(_FEWEST_PRICED, int(_PRICED_SHARE * ranking.unpriced))
    while is_trial and (seconds := deadline - time.perf_counter()) > 0:
        needed = max(first, ranking.length_for(_enough(program, best)))
        is_trial = length < _LARGEST_TRIAL * needed
        length = length if is_trial else needed
        if is_trial and program.wants_plan and best is None:
            seconds *= _TIME_SHARE_WITH_NO_PLAN
        answer = _asked(solvers, _shortened(replace(program, start=best, seconds=seconds), ranking, length))
        if answer.x is not None and answer.value <= _value(program, best):
            best = np.append(answer.x, answer.value - program.costs[:-1] @ answer.x)
        beyond = ranking.least_beyond(length)
        bound = max(bound, min(answer.bound, beyond))
        if answer.is_settled and (not is_trial or beyond >= _enough(program, best)):
            if _value(program, best) >= program.cutoff:
                return Answer(Status.INFEASIBLE, solver=answer.solver)
            # The solver has found no plan in a list that has one.
            if answer.x is None and _value(program, best) < beyond:
                return Answer(Status.UNKNOWN)
            return _answer(Status.OPTIMAL, program, best, bound)
        length = _GROWTH * length if answer.is_settled else len(ranking.columns)
    return _answer(Status.FEASIBLE, program, best, bound)


def _shortened(program: Program, ranking: Ranking, length: int) -> Program:
    if length >= len(ranking.columns):
        return program
    omitted, start = Omitted(ranking.columns[length:], ranking.homes[length:]), program.start
    # The solver does not see what the omitted cost. So the gap is a share of the least size that the answer can have.
    highest = min(ranking.least_beyond(length) / (1 + program.relative_gap), _value(program, start))
    gap = max(program.absolute_gap, program.relative_gap * max(ranking.bound, -highest))
    if start is not None and (start[omitted.columns] != omitted.values).any():
        start = None
    return replace(program, start=start, absolute_gap=gap, relative_gap=0.0, omitted=omitted)


def _asked(solvers: Ask, program: Program) -> Answer:
    """With a bound also where there is no plan."""
    started = time.perf_counter()
    if (answer := solvers(program)).status is not Status.INFEASIBLE:
        return answer
    # CBC also says infeasible when its time runs out.
    in_time = time.perf_counter() - started < program.seconds
    return replace(answer, bound=program.cutoff) if in_time else Answer(Status.UNKNOWN)


def _answer(status: Status, program: Program, best: Floats | None, bound: float) -> Answer:
    return Answer(Status.UNKNOWN) if best is None else Answer(status, best[:-1], bound, value=_value(program, best))


def _value(program: Program, x: Floats | None) -> float:
    return math.inf if x is None else float(program.costs @ x)


def _enough(program: Program, best: Floats | None) -> float:
    """No plan that costs so much need be found."""
    value = _value(program, best)
    if best is None or value >= program.cutoff:
        return program.cutoff
    noise = tolerances.FEASIBILITY + tolerances.PROOF * float(np.abs(program.costs) @ np.abs(best))
    return min(program.cutoff, value + noise - max(program.absolute_gap, program.relative_gap * abs(value)))
