"""Results for people. Every cell is Text, so that no label from the user's data is read as markup."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mode_engine.core.solution import Solution
from mode_engine.files.results import Result
from mode_engine.methods.players import Decision
from mode_engine.modeling.case import Case

from .. import wording

# In a file or a pipe, no figure is folded or cut.
_WIDTH_OFF_TERMINAL = 1000


@contextmanager
def progress_line() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda answered, asked: None
        return
    with Console(stderr=True).status("Solving") as status:
        yield lambda answered, asked: status.update(f"Solving: {answered} done, {asked - answered} to come")


def print_result(case: Case, result: Result, first_objectives: Sequence[int]) -> None:
    console = Console(
        markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else _WIDTH_OFF_TERMINAL
    )
    console.print(wording.case_title(case), style="bold")
    if result.decision:
        _print_decision(console, result, result.decision)
    elif first_objectives:
        names = [result.problem.objectives[index].name for index in first_objectives]
        console.print(_plans(result, result.solutions, {"best for": names}))
    else:
        console.print(_plans(result, result.solutions, {}))
        console.print(_coverage(result))
    if len(result.solutions) == 1 and not result.decision:
        _print_details(console, result, result.solutions[0])
    console.print(f"\n{wording.count(result.solves, 'solve')} in {result.seconds:.1f} s", style="dim")


def print_notes(result: Result, failure: str | None) -> None:
    """What the reader must know about a result, on standard error so that it also goes with JSON."""
    notes = {
        "time_limit": "The time limit was reached: this is what was found until then.",
        "interrupted": "Interrupted: this is what was found until then.",
        "solver_failure": f"Some plans may be missing or unproven: {failure}.",
    }
    if result.stopped:
        print(notes[result.stopped], file=sys.stderr)
    if not (decision := result.decision):
        return
    if decision.search.payoff.has_no_conflict:
        print("There is nothing to trade: one plan is the best in every objective.", file=sys.stderr)
    if decision.exhausted:
        empty = len(decision.search.rounds) + 1
        print(f"No plan meets the reservation levels, so the search ends before round {empty}.", file=sys.stderr)
    if not decision.chosen:
        print("No plan was preferred, so none is chosen.", file=sys.stderr)


def _plans(result: Result, plans: Sequence[Solution], extra: Mapping[str, Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    table.add_column("plan", justify="right")
    columns: list[Sequence[str]] = [[str(number) for number in range(1, len(plans) + 1)]]
    for index, objective in enumerate(result.problem.objectives):
        table.add_column(Text(wording.heading(objective)), justify="right", overflow="fold")
        columns.append(wording.figures([objective.to_value(plan.point[index]) for plan in plans]))
    for title, cells in {"status": [wording.standing(plan) for plan in plans], **extra}.items():
        table.add_column(title)
        columns.append(cells)
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    return table


def _coverage(result: Result) -> str:
    if result.coverage_gap is None:
        return "Other efficient plans may exist."
    if result.coverage_gap == 0:
        return "The front is complete."
    percent = math.ceil(result.coverage_gap * 1000) / 10
    return f"For any other plan, one of these is worse by at most {percent:g}% of each objective's range."


def _print_decision(console: Console, result: Result, decision: Decision) -> None:
    objectives, chosen = result.problem.objectives, decision.chosen
    ideal = result.problem.values(decision.search.payoff.ideal)
    console.print(
        f"Ideal   {'   '.join(f'{each.name} {wording.amount(each, ideal[each.name])}' for each in objectives)}"
    )
    last_seen = ""
    for number, each in enumerate(decision.search.rounds, start=1):
        console.print(f"\nRound {number}   {wording.levels(result.problem, each.limits)}")
        ids = [str(result.id_of(plan)) for plan in each.shown]
        marks = ["yes" if plan in each.preferred else "" for plan in each.shown]
        console.print(_plans(result, each.shown, {"id": ids, "preferred": marks}))
        if chosen in each.shown:
            last_seen = f"plan {each.shown.index(chosen) + 1} of round {number}"
    if decision.exhausted:
        console.print(f"\nNo plan has   {wording.levels(result.problem, decision.search.levels)}")
    if chosen:
        console.print(f"\nChosen: {last_seen}", style="bold")
        console.print("\n".join(wording.values(result.problem, chosen)))
        _print_details(console, result, chosen)


def _print_details(console: Console, result: Result, plan: Solution) -> None:
    for title, lines in wording.details(result.problem, plan).items():
        console.print(f"\n{title}", style="bold")
        console.print("\n".join(map(": ".join, lines)))
