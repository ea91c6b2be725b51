"""Results for people. Every cell is Text, so that no label from the user's data is read as markup."""

import sys
from collections.abc import Mapping, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from mode_engine.analysis import wording
from mode_engine.core.solution import Solution
from mode_engine.files.results import Findings
from mode_engine.methods.players import Decision
from mode_engine.modeling.case import Case

from ..rendering import new_table

# In a file or a pipe, no figure is folded or cut.
_WIDTH_OFF_TERMINAL = 1000
_BETWEEN_COLUMNS = 2


def new_console() -> Console:
    width = None if sys.stdout.isatty() else _WIDTH_OFF_TERMINAL
    return Console(markup=False, emoji=False, highlight=False, width=width)


def print_result(case: Case, findings: Findings) -> None:
    console = new_console()
    console.print(wording.case_title(case), style="bold")
    if findings.decision:
        _print_decision(console, findings, findings.decision)
    elif findings.firsts:
        _print_optima(console, findings)
    else:
        _print_front(console, findings)
    if len(findings.solutions) == 1 and not findings.decision:
        print_details(console, findings, findings.solutions[0])
    console.print(f"\n{wording.count(findings.solves, 'solve')} in {findings.seconds:.1f} s", style="dim")


def print_plans(
    console: Console,
    findings: Findings,
    plans: Sequence[Solution],
    extra: Mapping[str, Sequence[str]],
    numbers: Sequence[int],
    numbered_as: str = "plan",
) -> None:
    table = new_table()
    table.add_column(numbered_as, justify="right")
    columns: list[Sequence[str]] = [list(map(str, numbers))]
    for index, objective in enumerate(findings.problem.objectives):
        table.add_column(Text(wording.heading(objective)), justify="right", overflow="fold")
        columns.append(wording.figures([objective.to_value(plan.point[index]) for plan in plans]))
    for title, cells in {"status": [wording.standing(plan) for plan in plans], **extra}.items():
        table.add_column(title)
        columns.append(cells)
    headed = [[str(each.header), *cells] for each, cells in zip(table.columns, columns, strict=True)]
    # Rich takes a second for 10,000 cells. Where each has one line, one tall row looks the same.
    if plans and _fit_unfolded(headed, console.width):
        columns = [["\n".join(cells)] for cells in columns]
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    console.print(table)


def _fit_unfolded(columns: Sequence[Sequence[str]], width: int) -> bool:
    needed = sum(max(map(cell_len, cells)) + _BETWEEN_COLUMNS for cells in columns)
    return needed <= width and all("".join(cells).isprintable() for cells in columns)


def _print_optima(console: Console, findings: Findings) -> None:
    firsts = [findings.problem.objectives[first] for first in findings.firsts]
    print_plans(console, findings, findings.solutions, {"best for": [each.name for each in firsts]}, findings.ids)
    for position, (plan, objective) in enumerate(zip(findings.solutions, firsts, strict=True)):
        if not plan.certain and (bound := findings.bound_of(position)) is not None:
            side = "above" if objective.sense == "max" else "below"
            console.print(f"Bound: no plan has {objective.name} {side} {wording.amount(objective, bound)}.")


def _print_front(console: Console, findings: Findings) -> None:
    # Where the design is the whole plan, as in a knapsack, stretches would only repeat the front.
    stretches = [] if findings.problem.design.all() else findings.stretches
    designs = {"design": [each.design for each in stretches for _ in each.plans]} if stretches else {}
    print_plans(console, findings, findings.solutions, designs, findings.ids)
    console.print(wording.coverage(findings.coverage_gap))
    if stretches:
        found = "" if all(plan.certain for plan in findings.solutions) else " found"
        console.print(f"\nThe best design{found} on each stretch", style="bold")
    for before, stretch in zip([None, *stretches], stretches, strict=False):
        console.print("\n".join(wording.stretch(findings.problem, stretch, before)))


def _print_decision(console: Console, findings: Findings, decision: Decision) -> None:
    objectives, chosen = findings.problem.objectives, decision.chosen
    ideal = findings.problem.values(decision.search.ideal)
    console.print(
        f"Ideal   {'   '.join(f'{each.name} {wording.amount(each, ideal[each.name])}' for each in objectives)}"
    )
    last_seen = "from the front"
    for number, each in enumerate(decision.search.rounds, start=1):
        console.print(f"\nRound {number}   {wording.levels(findings.problem, each.limits)}")
        ids = [str(findings.id_of(plan)) for plan in each.shown]
        marks = ["yes" if plan in each.preferred else "" for plan in each.shown]
        print_plans(console, findings, each.shown, {"plan": ids, "preferred": marks}, range(1, len(ids) + 1), "option")
        if chosen in each.shown:
            last_seen = f"option {each.shown.index(chosen) + 1} of round {number}"
    if decision.exhausted:
        console.print(f"\nNo plan has   {wording.levels(findings.problem, decision.search.levels)}")
    if chosen:
        console.print(f"\nChosen: plan {findings.id_of(chosen)}, {last_seen}", style="bold")
        console.print("\n".join(wording.values(findings.problem, chosen)))
        print_details(console, findings, chosen)


def print_details(console: Console, findings: Findings, plan: Solution) -> None:
    for title, lines in wording.details(findings.problem, plan).items():
        console.print(f"\n{title}", style="bold")
        console.print("\n".join(map(": ".join, lines)))
