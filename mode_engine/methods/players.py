"""Decision makers that play RLTP without a screen: a script, or a utility function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.solution import Solution
from ..solving.run import Run
from .no_plan import explain_unknown
from .rltp import Search, Settings

# Is told of each round, once that has its answer.
Record = Callable[[Search], None]

UTILITY_ROUNDS = 5
_PREFERRED_BY_UTILITY = 2


@dataclass(frozen=True, eq=False)
class ScriptRound:
    """`prefer` holds positions among the plans shown, from 1. `place` names the round in messages."""

    place: str
    weights: Floats | None = None
    prefer: tuple[int, ...] = ()
    typed_levels: Mapping[int, float] = field(default_factory=dict)
    aim: Floats | None = None


@dataclass(frozen=True)
class Script:
    settings: Settings
    rounds: tuple[ScriptRound, ...]


@dataclass(frozen=True)
class Decision:
    """`exhausted`: the search ended because no plan met the last reservation levels."""

    search: Search
    chosen: Solution | None
    exhausted: bool


def play_script(run: Run, script: Script, record: Record = lambda search: None) -> Decision:
    search = Search.begun(run, _paced(run, script.settings, len(script.rounds)))
    for step in script.rounds:
        following = search.next_round(run, step.weights)
        if following is None:
            return _ended(run, search, search.favourite)
        # A round that was cut short does not have the positions that the script means.
        if run.gave_up:
            return Decision(following, search.favourite, exhausted=False)
        shown = following.rounds[-1].shown
        if search.payoff.has_no_conflict:
            return Decision(following.answered(shown, {}), shown[0], exhausted=False)
        if max(step.prefer, default=0) > len(shown):
            raise InputError(
                f"{step.place}: prefer names plan {max(step.prefer)}, but the round shows {len(shown)}. "
                f"Use positions from 1 to {len(shown)}."
            )
        search = following.answered([shown[position - 1] for position in step.prefer], step.typed_levels, step.aim)
        record(search)
    return Decision(search, search.favourite, exhausted=False)


def play_utility(
    run: Run, settings: Settings, weights: Floats, rounds: int, record: Record = lambda search: None
) -> Decision:
    """Likes the weighted sum of the objectives, each scaled from the payoff table's worst (0) to best (1)."""
    search = Search.begun(run, _paced(run, settings, rounds))
    payoff = search.payoff

    def utility(plan: Solution) -> float:
        return float(np.dot(weights, (payoff.worst - plan.point) / payoff.ranges))

    for _ in range(rounds):
        following = search.next_round(run)
        if following is None:
            return _ended(run, search, max(search.seen, key=utility, default=None))
        ranked = sorted(following.rounds[-1].shown, key=utility, reverse=True)
        search = following.answered(ranked[:_PREFERRED_BY_UTILITY], {})
        record(search)
        if run.gave_up or payoff.has_no_conflict:
            break
    return Decision(search, max(search.seen, key=utility), exhausted=False)


def _paced(run: Run, settings: Settings, rounds: int) -> Settings:
    """An evolution would take all the time there is. The payoff table and each round get an equal share."""
    seconds = run.options.seconds_left() / (rounds + 1)
    return replace(settings, evolution=settings.evolution and replace(settings.evolution, seconds=seconds))


def _ended(run: Run, search: Search, chosen: Solution | None) -> Decision:
    if not search.rounds:
        raise explain_unknown(run)
    return Decision(search, chosen, exhausted=not run.gave_up)
