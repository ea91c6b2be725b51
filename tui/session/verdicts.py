"""What the planner is told once a round is solved."""

from collections.abc import Callable, Sequence

from mode_engine.analysis import wording
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution

from .rounds import Solved

_STOPS = {"interrupted": "Stopped", "time_limit": "The time ran out"}


def verdict(
    problem: Problem, solved: Solved, moves: Sequence[tuple[Solution, Solution]], name_of: Callable[[Solution], str]
) -> tuple[str, bool]:
    """The message, and whether it is urgent. `moves` lead from marked drafts to the plans that replace them."""
    if moves:
        told = [f"{name_of(plan)} has {wording.value_changes(problem, plan, draft)}" for draft, plan in moves]
        return f"What you marked changed when it was proven: {'; '.join(told)}. Check your marks.", True
    if solved.stopped:
        why = _STOPS.get(solved.stopped, f"A solver failed: {solved.stopped}")
        return f"{why}. A plan that is not proven says so.", False
    if not solved.search:
        nearest = f" The nearest has {_values(problem, solved.nearest)}." if solved.nearest else ""
        return f"No plan meets that wish.{nearest}", True
    rounds = solved.search.rounds
    if not (aimed := rounds[-1].aimed) or (aim := rounds[-2].aim) is None:
        return "", False
    if (aimed.point <= aim + solved.search.payoff.resolution).all():
        return f"{name_of(aimed).capitalize()} meets your targets.", False
    return f"No plan meets all your targets. The nearest is {name_of(aimed)}, with {_values(problem, aimed)}.", True


def _values(problem: Problem, plan: Solution) -> str:
    return wording.in_words([each.replace(":", "", 1) for each in wording.values(problem, plan)])
