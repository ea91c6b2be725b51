"""A study, and a checked case, for people."""

import sys
from collections.abc import Mapping
from typing import Any

from rich.console import Console
from rich.text import Text

from mode_engine.analysis import wording
from mode_engine.analysis.plans import side_by_side
from mode_engine.files.results import Findings
from mode_engine.modeling.case import Case

from ..rendering import new_table
from .printing import new_console, print_details, print_plans


def print_summary(case: Case, summary: Mapping[str, Any]) -> None:
    console = new_console()
    console.print(wording.case_title(case), style="bold")
    objectives = (f"{each['sense']} {each['name']}" for each in summary["objectives"])
    settings = (
        f"{name}={wording.spelt_setting(value)}" for name, value in summary["settings"].items() if value is not None
    )
    counts = (f"{summary[key]:,} {key}" for key in ("variables", "integers", "constraints"))
    lines = {
        "Objectives": ", ".join(objectives),
        "Settings": ", ".join(settings),
        "Tables": ", ".join(f"{name} ({wording.count(rows, 'row')})" for name, rows in summary["tables"].items()),
        "Size": ", ".join(counts),
    }
    console.print("\n".join(f"{title}: {line}" for title, line in lines.items() if line))
    for index, labels in summary["labels"].items():
        console.print(f"  {index} ({len(labels)}): {wording.listing(labels)}")
    for remark in summary["remarks"]:
        console.print(remark)


def print_study(case: Case, findings: Findings, listing: bool) -> None:
    console, plans = new_console(), findings.solutions
    for warning in findings.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    console.print(wording.case_title(case), style="bold")
    if not plans:
        console.print("The study has no plans yet.")
        return
    decision, extra = findings.decision, {}
    if any(findings.restrictions.values()):
        extra["found under"] = [", ".join(findings.restrictions[plan]) for plan in plans]
    if findings.chosen:
        extra["chosen"] = ["yes" * (number == findings.chosen) for number in findings.ids]
    print_plans(console, findings, plans, extra, findings.ids)
    if listing:
        console.print(wording.coverage(findings.coverage_gap))
    elif len(plans) == 1:
        print_details(console, findings, plans[0])
    else:
        _print_contrast(console, findings)
    for number, each in enumerate(decision.search.rounds if decision else (), start=1):
        shown, liked = (", ".join(str(findings.id_of(plan)) for plan in some) for some in (each.shown, each.preferred))
        limits = wording.levels(findings.problem, each.limits)
        console.print(f"Round {number} ({limits}) showed {shown}; preferred: {liked or 'none'}")


def _print_contrast(console: Console, findings: Findings) -> None:
    problem, plans = findings.problem, findings.solutions
    table = new_table()
    table.add_column()
    for number in findings.ids:
        table.add_column(f"plan {number}", justify="right", overflow="fold")
    for title, rows in side_by_side(problem, plans).items():
        if differing := [(name, cells) for name, cells in rows if len(set(cells)) > 1]:
            table.add_row(Text(title, style="bold"))
        for name, cells in differing:
            table.add_row(Text(f"  {name}"), *map(Text, cells))
    console.print()
    console.print(table if table.row_count else "These plans are the same.")
