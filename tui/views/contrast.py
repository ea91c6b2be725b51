"""What one plan gains and gives up against another, and what differs in its network."""

from rich.text import Text

from mode_engine.analysis import wording
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution

from ..rendering import Palette

_MOST_FIGURES = 2
_NOTABLE_SHARE = 0.01


def contrast(problem: Problem, plan: Solution, other: Solution | None, palette: Palette) -> Text:
    if not other:
        return Text("\n".join(wording.values(problem, plan)))
    gains, losses = wording.gains_and_losses(problem, plan, other)
    lines = [Text.assemble(("+ ", f"bold {palette.series[2]}"), each) for each in gains]
    lines += [Text.assemble(("- ", f"bold {palette.series[3]}"), each) for each in losses]
    if len(problem.objectives) == 2 and gains and losses:
        (first, second), moves = problem.objectives, abs(plan.point - other.point)
        each = second.unit or f"unit of {second.name}"
        rate = f"{wording.short(moves[0] / moves[1])} {first.unit or first.name}"
        lines.append(Text(f"That is {rate} for each {each}.", palette.faint))
    changes = wording.design_changes(problem, plan, other)
    if problem.sites and problem.open_sites(plan.x) == problem.open_sites(other.x):
        changes = ["the same sites"]
    lines += [Text(f"{each[0].upper()}{each[1:]}.") for each in changes]
    return Text("\n").join([*lines, *map(Text, _shares(problem, plan, other))])


def _shares(problem: Problem, plan: Solution, other: Solution) -> list[str]:
    """The key figures that differ most."""
    pairs = {each.name: (each.at(plan.x) or 0.0, each.at(other.x) or 0.0) for each in problem.figures if each.whole}
    moves = {name: abs(own - theirs) for name, (own, theirs) in pairs.items()}
    widest = sorted(moves, key=moves.__getitem__, reverse=True)[:_MOST_FIGURES]
    return [
        f"{name[0].upper()}{name[1:]}: {pairs[name][0]:.0%}, not {pairs[name][1]:.0%}."
        for name in widest
        if moves[name] >= _NOTABLE_SHARE
    ]
