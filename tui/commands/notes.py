"""What a command says on standard error. A script that asks for JSON never loads Rich."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mode_engine.files.results import Findings


def announce(warning: str) -> None:
    print(f"Warning: {warning}", file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda answered, asked: None
        return
    from rich.console import Console

    with Console(stderr=True).status("Solving") as status:
        yield lambda answered, asked: status.update(f"Solving: {answered} done, {asked - answered} to come")


def print_stop(stopped: str | None, failure: str | None) -> None:
    notes = {
        "time_limit": "The time limit was reached: this is what was found until then.",
        "interrupted": "Interrupted: this is what was found until then.",
        "solver_failure": f"Some results may be missing or unproven: {failure}.",
    }
    if stopped:
        print(notes[stopped], file=sys.stderr)


def print_notes(findings: Findings) -> None:
    """What the reader must know about a result, on standard error so that it also goes with JSON."""
    print_stop(findings.stopped, findings.failure)
    if not (decision := findings.decision):
        return
    if decision.search.payoff.has_no_conflict:
        print("There is nothing to trade: one plan is the best in every objective.", file=sys.stderr)
    if decision.exhausted:
        empty = len(decision.search.rounds) + 1
        print(f"No plan meets the reservation levels, so the search ends before round {empty}.", file=sys.stderr)
    if not decision.chosen:
        print("No plan was preferred, so none is chosen.", file=sys.stderr)
